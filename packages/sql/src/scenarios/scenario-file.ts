/** A story of what several connections do, and what each is told. */
export interface Scenario {
  readonly title: string;
  /** As `file:line`. */
  readonly place: string;
  readonly steps: readonly Step[];
}

/** One statement of a scenario. */
export interface Step {
  /** A connection from `A` to `Z`, or `setup`, or `probe`. */
  readonly who: string;
  readonly sql: string;
  /** The lines of its result. With none, it only has to succeed without waiting. */
  readonly expected: readonly string[];
  /** As `file:line`. */
  readonly place: string;
}

type UnfinishedStep = Omit<Step, 'sql' | 'expected'> & { sql: string; expected: string[] };

const TITLE = /^== (.*)$/;
const STEP = /^([A-Z]|setup|probe)> (.*)$/;
const RESULT = /^ {2}=(?: (.*))?$/;

/**
 * Reads a scenario file. `file` is its name, for messages.
 *
 * @example
 * const [scenario] = parseScenarios('== Adding\nA> select 1 + 1 as two\n  = [two]\n  = 2', 'sums.scenario');
 */
export function parseScenarios(text: string, file: string): Scenario[] {
  const scenarios: { title: string; place: string; steps: UnfinishedStep[] }[] = [];
  const lines = text.replace(/^\uFEFF/, '').split(/\r?\n/);
  for (const [index, line] of lines.entries()) {
    if (line.trim() === '' || line.startsWith('#')) continue;
    const place = `${file}:${index + 1}`;
    const steps = scenarios.at(-1)?.steps;
    const lastStep = steps?.at(-1);
    const [title, step, result] = [TITLE, STEP, RESULT].map((pattern) => pattern.exec(line));
    if (title) scenarios.push({ title: title[1], place, steps: [] });
    else if (!steps) throw new SyntaxError(`${place}: a scenario starts with a line such as "== Its title"`);
    else if (step) steps.push({ who: step[1], sql: step[2], expected: [], place });
    else if (result && lastStep) lastStep.expected.push(result[1] ?? '');
    else if (line.startsWith('  ') && lastStep?.expected.length === 0) lastStep.sql += `\n${line}`;
    else throw new SyntaxError(`${place}: expected a statement such as "A> select 1", or a result such as "  = ok"`);
  }
  return scenarios;
}
