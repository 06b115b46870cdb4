/** A comparison for the terminal. */
import type { ComparedScenario, ComparedStep, Comparison, Variant } from '@handlerton/sql/internal';
import stringWidth from 'string-width';
import { harmless } from '../output/cells.ts';
import { accountsOf, countOf, measuresOf, plansOf, shownSteps, sqlOf, summaryOf } from './digest.ts';

const INDENT = ' '.repeat(8);
const RULE = ' │ ';
const NARROWEST_COLUMN = 18;
const MOST_WRAPPED_LINES = 6;

export function comparisonText({ variants, capabilities, scenarios }: Comparison, width: number): string {
  const labels = variants.map(({ label }) => label);
  const heading = capabilities
    ? [grid([['', ...labels], ...capabilities.map(({ name, values }) => [name, ...values])])]
    : [];
  const parts = [...heading, ...scenarios.map((scenario) => scenarioLines(scenario, variants, width))];
  return `${parts.map((lines) => lines.map((line) => printable(line).trimEnd()).join('\n')).join('\n\n')}\n`;
}

function printable(text: string): string {
  return harmless(text).replace(/[\t\n]/g, ' ');
}

function scenarioLines(scenario: ComparedScenario, variants: readonly Variant[], width: number): string[] {
  const labels = variants.map(({ label }) => label);
  const { overall, calls } = measuresOf(scenario);
  const totals = [...overall, ...calls.map((kind) => ({ ...kind, name: `  ${kind.name}` }))];
  return [
    `== ${scenario.title}`,
    '',
    ...shownSteps(scenario).flatMap((step) =>
      typeof step === 'number'
        ? `${INDENT}… ${countOf(step, 'more step')}, alike in all`
        : stepLines(step, labels, width),
    ),
    ...planLines(scenario, variants),
    '',
    ...grid([['', ...labels], ...totals.map(({ name, texts }) => [name, ...texts])]),
    '',
    summaryOf(scenario),
  ];
}

function statementLine(step: ComparedStep, differs: boolean): string {
  return `${differs ? '≠' : ' '}${String(step.number).padStart(4)} ${step.who}> ${sqlOf(step)}`;
}

/** A result that all share is printed once. */
function stepLines(step: ComparedStep, labels: readonly string[], width: number): string[] {
  const accounts = accountsOf(step);
  const differs = step.differences.length > 0;
  const room = Math.floor((width - INDENT.length + RULE.length) / labels.length) - RULE.length;
  let lines = accounts[0];
  if (differs) {
    const columns = accounts.map((account, place) => [labels[place], ...account]);
    lines =
      room >= NARROWEST_COLUMN
        ? sideBySide(columns, room)
        : columns.flatMap(([label, ...rest]) => [`${label}:`, ...rest.map((line) => `  ${line}`)]);
  }
  const verdict = differs ? `   [differs: ${step.differences.join(', ')}]` : '';
  return [statementLine(step, differs) + verdict, ...lines.map((line) => INDENT + line)];
}

function sideBySide(columns: readonly (readonly string[])[], room: number): string[] {
  const cells = columns.map((column) => column.flatMap((line) => wrapped(printable(line), room)));
  const widths = cells.map((column) => Math.max(...column.map((line) => stringWidth(line))));
  const height = Math.max(...cells.map(({ length }) => length));
  return Array.from({ length: height }, (_, level) =>
    cells.map((column, place) => padded(column[level] ?? '', widths[place])).join(RULE),
  );
}

/** Breaks between words where it can. */
function wrapped(text: string, room: number): string[] {
  const lines = [''];
  for (const word of text.slice(0, 2 * room * MOST_WRAPPED_LINES).split(/(?<= )/)) {
    for (const piece of stringWidth(word) > room ? word : [word]) {
      if (stringWidth((lines.at(-1) + piece).trimEnd()) > room) lines.push('');
      lines[lines.length - 1] += piece;
    }
  }
  const kept = lines.slice(0, MOST_WRAPPED_LINES).map((line) => line.trimEnd());
  return lines.length > kept.length ? [...kept, '…'] : kept;
}

function planLines(scenario: ComparedScenario, variants: readonly Variant[]): string[] {
  const { plans, omitted } = plansOf(scenario, variants);
  if (plans.length === 0) return [];
  return [
    '',
    'Plans',
    ...plans.flatMap(({ step, groups }) => [
      statementLine(step, groups.length > 1),
      ...groups.flatMap(({ labels, lines }) => [`${INDENT}${labels}:`, ...lines.map((line) => `${INDENT}  ${line}`)]),
    ]),
    ...(omitted > 0 ? [`${INDENT}… ${countOf(omitted, 'more plan')}, which --json has`] : []),
  ];
}

function grid(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, place) => Math.max(...rows.map((row) => stringWidth(row[place]))));
  return rows.map((row) => row.map((cell, place) => padded(cell, widths[place])).join('   '));
}

function padded(text: string, width: number): string {
  return text + ' '.repeat(width - stringWidth(text));
}
