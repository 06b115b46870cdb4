import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { checkAgreement, median } from './comparison.js';
import { onBoth } from './servers.js';
import { MARIADB } from './tools.js';

const ROWS = 64_000;
const BATCH = 2000;
const DATABASE = 'sbtest';

export const SYSBENCH_TOOLS = [...MARIADB, 'sysbench'];

/** Every value in the table, and a read of each kind that the workloads send. */
const CONTENTS = [
  'select count(*), sum(id), sum(k), sum(crc32(c)), sum(crc32(pad)) from sbtest1',
  'select c from sbtest1 where id = 7',
  'select sum(k) from sbtest1 where id between 10 and 109',
  'select distinct c from sbtest1 where id between 10 and 109 order by c',
];
/** What holds however the transactions of a run were interleaved: no row is lost, and the index has them all. */
const INVARIANTS = [
  'select count(*), sum(id), sum(length(c)), sum(length(pad)) from sbtest1 force index (primary)',
  'select count(*), sum(id) from sbtest1 force index (k_1) where k >= 0',
];

async function sysbench(server, scale, args) {
  const connection = [
    '--mysql-host=127.0.0.1',
    `--mysql-port=${server.port}`,
    '--mysql-user=root',
    `--mysql-db=${DATABASE}`,
  ];
  const table = [`--table-size=${Math.ceil(ROWS * scale)}`, '--rand-seed=1'];
  const { stdout } = await promisify(execFile)('sysbench', [...connection, ...table, ...args]).catch((error) => {
    throw new Error(`sysbench ${args.join(' ')} failed:\n${error.stdout}${error.stderr}`);
  });
  return stdout;
}

async function answersOf(server, queries) {
  const answers = [];
  for (const sql of queries) answers.push(await server.rows(sql));
  return answers;
}

/** Makes the table anew, with other random values each time. The value is the seconds that it took. */
export async function prepare(server, scale) {
  await server.useEmptyDatabase(DATABASE);
  const started = performance.now();
  await sysbench(server, scale, ['oltp_read_write', 'prepare']);
  const value = (performance.now() - started) / 1000;
  return { value, answer: await answersOf(server, INVARIANTS) };
}

/** Gives both servers the rows that the first was prepared with, by the same statements. */
async function prepareAlike(pair, scale) {
  for (const server of pair) await prepare(server, scale);
  const rows = await pair[0].rows('select * from sbtest1');
  for (const { client } of pair) {
    await client.query('truncate table sbtest1');
    for (let first = 0; first < rows.length; first += BATCH)
      await client.query('insert into sbtest1 values ?', [rows.slice(first, first + BATCH)]);
    await client.query('analyze table sbtest1');
  }
}

/** The cases of one of sysbench's tests, on a new table. Each variant is `{ threads, prepared }`. */
export async function* sysbenchCases(test, variants, { servers, scale, seconds }) {
  const pair = await servers.both();
  await prepareAlike(pair, scale);
  checkAgreement(test, await Promise.all(pair.map((server) => answersOf(server, CONTENTS))));
  for (const { threads, prepared } of variants) {
    const flags = [`--threads=${threads}`, `--db-ps-mode=${prepared ? 'auto' : 'disable'}`, '--percentile=99'];
    const run = (server, time) => sysbench(server, scale, [test, ...flags, `--time=${Math.ceil(time)}`, 'run']);
    for (const server of pair) await run(server, seconds / 3);
    const latencies = new Map(pair.map((server) => [server, []]));
    yield {
      name: `${test}, ${threads} thread${threads === 1 ? '' : 's'}, ${prepared ? 'prepared' : 'text'}`,
      unit: '/s',
      ...onBoth(pair, async (server) => {
        const report = await run(server, seconds);
        const [, perSecond] = /transactions:\s+\d+\s+\(([\d.]+) per sec/.exec(report);
        latencies.get(server).push(Number(/99th percentile:\s+([\d.]+)/.exec(report)[1]));
        return { value: Number(perSecond), answer: await answersOf(server, INVARIANTS) };
      }),
    };
    const latency = (server) => ({ value: median(latencies.get(server)) });
    yield { name: '  99th percentile', unit: 'ms', lowerIsBetter: true, ...onBoth(pair, latency) };
  }
}
