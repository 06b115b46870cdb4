// A process that imports the package, opens a database in memory, queries it and closes it, against one that does nothing.
import { execFileSync } from 'node:child_process';
import { median } from '../harness/comparison.js';

const REPEATS = 7;
const REPORT = 'console.log(JSON.stringify({ answer, kilobytes: process.resourceUsage().maxRSS }))';
const OURS = [
  '--input-type=module',
  '-e',
  `import { open } from 'handlerton';
   const db = await open();
   const [{ answer }] = (await db.query('select 6 * 7 as answer')).rows;
   await db.close();
   ${REPORT}`,
];
const BARE = ['-e', `const answer = 6 * 7; ${REPORT}`];

export const tools = [];

export function* cases() {
  for (const [name, unit, field] of [
    ['start-up time', 'ms', 'milliseconds'],
    ['start-up memory', 'MB', 'megabytes'],
  ]) {
    const side = (args) => () => {
      const runs = Array.from({ length: REPEATS }, () => run(args));
      return { value: median(runs.map((result) => result[field])), answer: runs[0].answer };
    };
    yield { name, unit, peerName: 'Node alone', lowerIsBetter: true, ours: side(OURS), peer: side(BARE) };
  }
}

function run(args) {
  const started = performance.now();
  const { answer, kilobytes } = JSON.parse(execFileSync(process.execPath, args, { cwd: import.meta.dirname }));
  return { answer, milliseconds: performance.now() - started, megabytes: kilobytes / 1024 };
}
