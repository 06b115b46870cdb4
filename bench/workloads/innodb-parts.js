// What each optional part of InnoDB gains: the same work in process, with its switch on and with it off.
import { open } from 'handlerton';
import { temporaryFolder } from '../harness/servers.js';

const MB = 2 ** 20;
const BATCH = 1000;

export const tools = [];

/** Each has a table of `rows` rows, and `work` that gives an answer. */
const PARTS = [
  {
    name: 'adaptive hash index: join on 2,000 hot keys',
    off: { innodb_adaptive_hash_index: false },
    pool: 128 * MB,
    rows: 100_000,
    work: (db) =>
      repeat(10, () =>
        db.query('select /*+ NO_HASH_JOIN(b) */ sum(b.k) from t a straight_join t b on b.id = a.k % 2000'),
      ),
  },
  {
    name: 'adaptive hash index: join on every key',
    off: { innodb_adaptive_hash_index: false },
    pool: 128 * MB,
    rows: 100_000,
    work: (db) =>
      repeat(10, () => db.query('select /*+ NO_HASH_JOIN(b) */ sum(b.k) from t a straight_join t b on b.id = a.k')),
  },
  {
    name: 'change buffer: insert, index beyond the pool',
    off: { innodb_change_buffering: 'none' },
    pool: 4 * MB,
    rows: 200_000,
    index: ', key (name)',
    async work(db, rows) {
      await insert(db, rows, rows + rows / 4);
      return db.query("select count(*) from t force index (name) where name > ''");
    },
  },
  {
    name: 'read-ahead: scan beyond the pool',
    off: { innodb_read_ahead_threshold: 0 },
    pool: 8 * MB,
    rows: 300_000,
    work: (db) => repeat(10, () => db.query('select sum(k) from t')),
  },
  {
    name: 'midpoint LRU: look-ups between scans',
    off: { innodb_old_blocks_time: 0 },
    pool: 8 * MB,
    rows: 100_000,
    unit: 'pages',
    async work(db) {
      const lookUps = () => db.query('select sum(k) from t where id < 20000');
      await lookUps();
      await new Promise((resolve) => setTimeout(resolve, 1100));
      await lookUps();
      await db.query('select count(*) from t a straight_join t b on b.id = a.id + 1');
      const before = await pagesRead(db);
      return { ...(await lookUps()), value: 1 + (await pagesRead(db)) - before };
    },
  },
  {
    name: 'doublewrite: update beyond the pool',
    off: { innodb_doublewrite: false },
    pool: 4 * MB,
    rows: 200_000,
    async work(db) {
      await repeat(3, () => db.query('update t set k = k + 1'));
      return db.query('select sum(k) from t');
    },
  },
];

export function* cases({ scale }) {
  for (const part of PARTS) {
    const side = (variables) => () =>
      measure(part, Math.ceil((part.rows * scale) / (4 * BATCH)) * 4 * BATCH, variables);
    yield {
      name: part.name,
      unit: part.unit ?? 'ms',
      peerName: 'switched off',
      lowerIsBetter: true,
      ours: side({}),
      peer: side(part.off),
    };
  }
}

async function measure({ pool, index = '', work }, rows, variables) {
  const db = await open({ datadir: temporaryFolder(), variables: { innodb_buffer_pool_size: pool, ...variables } });
  try {
    await db.query(`create table t (id int primary key, k int not null, name varchar(100) not null${index})`);
    await insert(db, 0, rows);
    const started = performance.now();
    const result = await work(db, rows);
    return { value: result.value ?? performance.now() - started, answer: result.rows };
  } finally {
    await db.close();
  }
}

async function insert(db, first, end) {
  const rowOf = (id) => [id, (id * 7919) % end, `${(id * 104_729) % 1_000_003}`.padEnd(100, '.')];
  for (let start = first; start < end; start += BATCH) {
    await db.query('insert into t values ?', [Array.from({ length: BATCH }, (_, i) => rowOf(start + i))]);
  }
}

async function repeat(times, work) {
  for (let turn = 1; turn < times; turn++) await work();
  return work();
}

async function pagesRead(db) {
  const { rows } = await db.query(
    "show status where variable_name in ('Innodb_buffer_pool_reads', 'Innodb_buffer_pool_read_ahead')",
  );
  return rows.reduce((sum, { Value }) => sum + Number(Value), 0);
}
