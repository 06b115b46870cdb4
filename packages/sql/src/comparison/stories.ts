/** Reads what is to be compared: a file of scenarios, or a script, which is one story with one connection. */
import { ScriptRunner } from '../api/script/script-runner.ts';
import { parseScenarios, type Step } from '../scenarios/scenario-file.ts';
import type { Observer } from './observer.ts';

export interface Story {
  readonly title: string;
  readonly steps: readonly Pick<Step, 'who' | 'sql'>[];
  readonly isScript: boolean;
}

const OPENS_SCENARIO = /^(== |([A-Z]|setup|probe)> )/;
/** These change how the rest of a script is cut up and decoded. */
const SETS_DIALECT = /^(\/\*!\d*)?\s*set\b.*\b(names|charset|character|character_set_client|sql_mode)\b/is;

export async function readStories(
  source: string | Uint8Array,
  file: string | undefined,
  observer: Observer,
): Promise<Story[]> {
  const text = typeof source === 'string' ? source.replace(/^\uFEFF/, '') : decoded(source);
  const firstLine = /^(?!#)[^\S\n]*\S.*/m.exec(text)?.[0] ?? '';
  const stories =
    file?.endsWith('.scenario') || OPENS_SCENARIO.test(firstLine)
      ? parseScenarios(text, file ?? 'the scenario').map(({ title, steps }) => ({ title, steps, isScript: false }))
      : [await readScript(source, file, observer)];
  if (stories.every(({ steps }) => steps.length === 0)) throw new Error(`${file ?? 'The text'} has no statements`);
  return stories;
}

function decoded(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(bytes);
}

async function readScript(source: string | Uint8Array, file: string | undefined, observer: Observer): Promise<Story> {
  const steps: Story['steps'][number][] = [];
  const runner = new ScriptRunner(observer.session, async ({ sql }) => {
    steps.push({ who: 'A', sql: sql.trim() });
    if (SETS_DIALECT.test(sql)) await observer.rowsOf(sql);
  });
  await runner.run(source, file);
  return { title: file ?? 'Script', steps, isScript: true };
}
