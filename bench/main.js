// Runs each workload on this project and on its peer, turn about, and prints the medians and their ratio.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { compare, printHeading } from './harness/comparison.js';
import { Servers } from './harness/servers.js';
import { requireTools } from './harness/tools.js';

const DEFAULTS = { seconds: '5', rounds: '3', scale: '1' };
const NAMES = readdirSync(new URL('workloads', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const USAGE = `Usage: npm run bench -- [--seconds=5] [--rounds=3] [--scale=1] [--binlog] [WORKLOAD...]
  --seconds  of each timed run
  --rounds   runs of each side, of which the median counts
  --scale    multiplies the rows in the tables
  --binlog   both servers write a binlog, and sync it at each commit
Workloads: ${NAMES.join(', ')}`;

function readArguments() {
  const options = Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, value]) => [name, { type: 'string', default: value }]),
  );
  const { values, positionals } = parseArgs({
    options: { ...options, binlog: { type: 'boolean' } },
    allowPositionals: true,
  });
  const settings = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));
  if (!Object.values(settings).every((value) => value > 0) || !positionals.every((name) => NAMES.includes(name))) {
    throw new Error(USAGE);
  }
  return { settings, names: positionals.length > 0 ? positionals : NAMES };
}

async function main() {
  const { settings, names } = readArguments();
  const workloads = await Promise.all(names.map((name) => import(`./workloads/${name}.js`)));
  requireTools(workloads.flatMap(({ tools }) => tools));
  console.log(
    `Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}, median of ${settings.rounds} rounds.`,
  );
  printHeading();
  const servers = new Servers(settings);
  try {
    for (const { cases } of workloads) {
      for await (const benchmark of cases({ ...settings, servers })) await compare(benchmark, settings.rounds);
    }
  } finally {
    await servers.stop();
  }
}

// Leaving by `exit` runs the handlers that end the servers and remove their files.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
