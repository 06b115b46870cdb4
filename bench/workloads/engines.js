// The same work on InnoDB, and on MyISAM and MEMORY beside it, in process and in memory.
import { open } from 'handlerton';

const ROWS = 100_000;
const BATCH = 1000;

export const tools = [];

const keyOf = (i, rows) => (i * 7919) % rows;

/** Each gives a statement for every step. */
const WORKS = {
  load: (rows) =>
    Array.from({ length: rows / BATCH }, (_, batch) => [
      'insert into t values ?',
      Array.from({ length: BATCH }, (_, i) => [batch * BATCH + i, keyOf(batch * BATCH + i, rows), `row ${i}`]),
    ]),
  'select by key': (rows) => Array.from({ length: rows }, (_, i) => ['select k from t where id = ?', keyOf(i, rows)]),
  'update by key': (rows) =>
    Array.from({ length: rows / 10 }, (_, i) => ['update t set k = k + 1 where id = ?', keyOf(i, rows)]),
  'scan, 10 times': () =>
    Array.from({ length: 10 }, (_, i) => ["select sum(k) from t where note like '%7' and k > ?", i]),
};

export async function* cases({ scale }) {
  const rows = Math.ceil((ROWS * scale) / BATCH) * BATCH;
  for (const engine of ['MyISAM', 'MEMORY']) {
    const pair = await Promise.all([engine, 'InnoDB'].map(withTable));
    for (const [name, statementsFor] of Object.entries(WORKS)) {
      const [ours, peer] = pair.map((db) => () => measure(db, name, statementsFor(rows)));
      yield { name: `${engine}: ${name}`, unit: 'ms', lowerIsBetter: true, peerName: 'our InnoDB', ours, peer };
    }
    for (const db of pair) await db.close();
  }
}

async function withTable(engine) {
  const db = await open({ variables: { max_heap_table_size: '1G', key_buffer_size: '128M' } });
  await db.query('create table t (id int primary key, k int not null, note varchar(20), key (k)) engine = ??', [
    engine,
  ]);
  return db;
}

async function measure(db, name, statements) {
  if (name === 'load') await db.query('truncate table t');
  let result;
  const started = performance.now();
  for (const [sql, value] of statements) result = await db.query(sql, [value]);
  return { value: performance.now() - started, answer: [result.rows, result.affectedRows] };
}
