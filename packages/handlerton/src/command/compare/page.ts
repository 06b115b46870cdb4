/** A comparison as one page that loads nothing and runs no script. */
import type { Capability, ComparedScenario, ComparedStep, Comparison, Variant } from '@handlerton/sql/internal';
import { accountsOf, countOf, measuresOf, plansOf, shownSteps, sqlOf, summaryOf } from './digest.ts';
import { barChart, lockDrawings, timeline, tint } from './figures.ts';
import { html, type Markup } from './markup.ts';
import { STYLE } from './style.ts';

const LEGEND = html`<p class="note">In a timeline, stripes are a wait, red is an error, and a hollow step was kept back.
On an index, X and S are exclusive and shared locks, under a record or the gap before it; + is an insert.</p>`;

export function comparisonPage({ variants, capabilities, scenarios }: Comparison): string {
  const title = variants.map(({ label }) => label).join(' · ');
  const links = scenarios.map((scenario, place) => html`<li><a href="#s${place}">${scenario.title}</a></li>`);
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${LEGEND}
${scenarios.length > 1 && html`<ol>${links}</ol>`}
${capabilities && capabilityTable(capabilities, variants)}
${scenarios.map((scenario, place) => section(scenario, variants, `s${place}`))}
</html>
`.text;
}

function headRow(first: string, variants: readonly Variant[]): Markup {
  return html`<thead><tr><th>${first}</th>${variants.map(({ label }) => html`<th>${label}</th>`)}</tr></thead>`;
}

function capabilityTable(capabilities: readonly Capability[], variants: readonly Variant[]): Markup {
  const rows = capabilities.map(
    ({ name, values }) =>
      html`<tr><td>${name}</td>${values.map((value) => html`<td class="${value === 'no' && 'note'}">${value}</td>`)}</tr>`,
  );
  return html`<section><h2>Capabilities</h2><table class="sides">${headRow('', variants)}${rows}</table></section>`;
}

function section(scenario: ComparedScenario, variants: readonly Variant[], anchor: string): Markup {
  const shown = shownSteps(scenario);
  const timed = shown.filter((step) => typeof step !== 'number').filter(({ who }) => who !== 'setup');
  const timelines = variants.map((_, place) => html`<td>${timeline(timed, place, anchor)}</td>`);
  const rows = shown.map((step) =>
    typeof step === 'number'
      ? html`<tr><td class="note" colspan="${variants.length + 1}">… ${countOf(step, 'more step')}, alike in all</td></tr>`
      : stepRow(step, scenario.steps[step.number - 2], anchor),
  );
  const { overall, calls } = measuresOf(scenario);
  return html`<section id="${anchor}">
<h2>${scenario.title}</h2>
<p class="note">${summaryOf(scenario)}</p>
<table class="sides" style="min-width:${12 * (variants.length + 1)}em">${headRow('Step', variants)}
${timed.length > 0 && html`<tr><td class="note">Timeline</td>${timelines}</tr>`}${rows}</table>
<div class="charts">${overall.map((measure) => barChart(measure, variants))}</div>
${plans(scenario, variants)}
<details><summary>Handler calls by kind</summary><div class="charts">${calls.map((kind) => barChart(kind, variants))}</div></details>
</section>`;
}

function statement(step: ComparedStep): Markup {
  return html`<span class="who" style="${tint(step.who)}">${step.number} ${step.who}</span> <code>${sqlOf(step)}</code>`;
}

/** Locks are drawn at the steps that change them. */
function stepRow(step: ComparedStep, previous: ComparedStep | undefined, anchor: string): Markup {
  const { differences, outcomes } = step;
  const cells = accountsOf(step).map((lines, place) => {
    const { locks, error, wait } = outcomes[place];
    const changed = JSON.stringify(locks) !== JSON.stringify(previous?.outcomes[place].locks ?? []);
    return html`<td><pre class="${error ? 'error' : wait && 'waited'}">${lines.join('\n')}</pre>${changed && lockDrawings(locks)}</td>`;
  });
  const verdict = differences.length > 0 && html`<div class="verdict">≠ ${differences.join(', ')}</div>`;
  return html`<tr id="${anchor}-${step.number}" class="${verdict && 'differs'}"><td>${statement(step)}${verdict}</td>${cells}</tr>\n`;
}

function plans(scenario: ComparedScenario, variants: readonly Variant[]): Markup | false {
  const { plans, omitted } = plansOf(scenario, variants);
  const items = plans.map(({ step, groups }) => {
    const figures = groups.map(
      ({ labels, lines }) => html`<figure><figcaption>${labels}</figcaption><pre>${lines.join('\n')}</pre></figure>`,
    );
    return html`<p>${statement(step)}</p><div class="charts plans">${figures}</div>`;
  });
  const rest = omitted > 0 && html`<p class="note">… ${countOf(omitted, 'more plan')}</p>`;
  return plans.length > 0 && html`<details open><summary>Plans</summary>${items}${rest}</details>`;
}
