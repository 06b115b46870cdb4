// A sort, a GROUP BY and a hash join whose data is far larger than the heap, at two sizes.
// Usage: node --max-old-space-size=256 bench/spilling.js [ROWS=5000000]
import { deepStrictEqual } from 'node:assert';
import { open } from 'handlerton';
import { temporaryFolder } from './harness/servers.js';

const LARGE = Number(process.argv[2] ?? 5_000_000);
const BATCH = 100_000;
const MOST_GROWTH = 15;

/** `k` is a permutation of the ids, so every row is a group of its own and has one partner. */
const QUERIES = {
  sort: (t, n) => [`select k, note from ${t} order by k limit ${n - 1}, 1`, n - 1],
  'GROUP BY': (t, n) => [`select count(*) from (select k, max(note) from ${t} group by k) g`, n],
  'hash join': (t, n) => [`select /*+ HASH_JOIN(b) */ count(b.note) from ${t} a join ${t} b on a.k = b.k`, n],
};

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const db = await open({ datadir: temporaryFolder(), variables: { innodb_buffer_pool_size: '64M' } });
await db.exec(`set sql_log_bin = 0, cte_max_recursion_depth = ${BATCH}; create table batch (i int primary key);
  insert into batch with recursive n (i) as (select 0 union all select i + 1 from n where i < ${BATCH - 1}) select i from n`);

const sizes = [LARGE / 10, LARGE];
for (const rows of sizes) {
  await db.query(`create table t${rows} (id int primary key, k int not null, note varchar(40) not null)`);
  for (let first = 0; first < rows; first += BATCH) {
    await db.query(`insert into t${rows} select id, id * 7919 % ${rows}, concat('a note of some length ', id)
      from (select ${first} + i as id from batch) b where id < ${rows}`);
  }
}

console.log(
  `${''.padEnd(16)}${sizes.map((rows) => `${rows.toLocaleString('en')} rows`.padStart(16)).join('')}  growth`,
);
for (const [name, queryFor] of Object.entries(QUERIES)) {
  const seconds = [];
  for (const rows of sizes) {
    const [sql, expected] = queryFor(`t${rows}`, rows);
    const started = performance.now();
    const [row] = (await db.query(sql)).rows;
    seconds.push((performance.now() - started) / 1000);
    deepStrictEqual(Object.values(row)[0], expected);
  }
  const growth = seconds[1] / seconds[0];
  console.log(
    `${name.padEnd(16)}${seconds.map((time) => `${time.toFixed(2)} s`.padStart(16)).join('')}  ${growth.toFixed(1)}`,
  );
  if (growth > MOST_GROWTH) process.exitCode = 1;
}
console.log(`Peak memory of the process: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
await db.close();
