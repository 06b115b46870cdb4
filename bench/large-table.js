// A table far larger than the buffer pool: it is loaded, indexed while another connection commits, and scanned, and a
// transaction a quarter of its size is rolled back. Usage: node bench/large-table.js [MEGABYTES=2048]
import { deepStrictEqual, ok } from 'node:assert';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'handlerton';
import { temporaryFolder } from './harness/servers.js';

const MB = 2 ** 20;
const [ROW_BYTES, BATCH] = [256, 1000];
const MEMORY_LIMIT = 400;
const rows = Math.ceil((Number(process.argv[2] ?? 2048) * MB) / ROW_BYTES / BATCH) * BATCH;
const keyOf = (id) => (id * 7919) % 1_000_003;
const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1024);

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const datadir = temporaryFolder();
const db = await open({ datadir, variables: { innodb_buffer_pool_size: 32 * MB } });
const totals = async (from) =>
  Object.values((await db.query(`select count(*), sum(k) from ${from}`)).rows[0]).map(Number);

async function step(name, work) {
  const started = performance.now();
  const note = (await work()) ?? '';
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${name.padEnd(12)} ${seconds.padStart(7)} s  peak ${String(peakMegabytes()).padStart(4)} MB  ${note}`);
}

const expected = [rows, 0];
await step('load', async () => {
  await db.query('create table t (id int primary key, k int not null, pad varchar(255) not null) charset latin1');
  for (let first = 0; first < rows; first += BATCH) {
    const batch = Array.from({ length: BATCH }, (_, i) => [
      first + i,
      keyOf(first + i),
      `${first + i}`.padEnd(ROW_BYTES - 27, '.'),
    ]);
    expected[1] += batch.reduce((sum, [, k]) => sum + k, 0);
    await db.query('insert into t values ?', [batch]);
  }
  return `${rows.toLocaleString('en')} rows, ${Math.round(statSync(join(datadir, 'test', 't.ibd')).size / MB)} MB`;
});

await step('add index', async () => {
  const writer = await db.connect();
  let [building, commits, longest] = [true, 0, 0];
  const build = db.query('alter table t add index (k), algorithm = inplace, lock = none').finally(() => {
    building = false;
  });
  for (; building; commits++) {
    const started = performance.now();
    await writer.query('update t set k = k + 1 where id = ?', [(commits * 104_729) % rows]);
    longest = Math.max(longest, performance.now() - started);
  }
  await build;
  expected[1] += commits;
  return `${commits.toLocaleString('en')} commits meanwhile, the longest in ${Math.round(longest)} ms`;
});

await step('scan', async () => deepStrictEqual(await totals('t force index (primary)'), expected));
await step('index scan', async () => deepStrictEqual(await totals('t force index (k) where k >= 0'), expected));

await step('update', async () => {
  await db.query('begin');
  const { affectedRows } = await db.query('update t set pad = repeat(?, ?) where id < ?', [
    'x',
    ROW_BYTES - 27,
    rows / 4,
  ]);
  return `${Math.round((affectedRows * ROW_BYTES) / MB)} MB of rows`;
});
await step('roll back', async () => void (await db.query('rollback')));
deepStrictEqual(await totals("t where pad not like 'x%'"), expected);
await db.close();
ok(peakMegabytes() < MEMORY_LIMIT, `The process took more than ${MEMORY_LIMIT} MB`);
