// One row by its primary key from a Node program: `db.query` in the process, against mysql2's `execute` to MariaDB.
import { open } from 'handlerton';
import { temporaryFolder, VARIABLES } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 64_000;
const BATCH = 1000;
const SELECT = 'select id, k, c from t where id = ?';

export const tools = MARIADB;

export async function* cases({ servers, scale, seconds }) {
  const count = Math.ceil(ROWS * scale);
  const peer = await servers.get('peer');
  await peer.useEmptyDatabase('in_process');
  await load(peer.client, count);
  const db = await open({ datadir: temporaryFolder(), variables: VARIABLES });
  try {
    await load(db, count);
    const side = (select, rowsOf) => () => measure(select, rowsOf, count, seconds);
    yield {
      name: 'point select in process',
      unit: 'µs',
      peerName: 'mysql2 to MariaDB',
      lowerIsBetter: true,
      ours: side(
        (id) => db.query(SELECT, [id]),
        ({ rows }) => rows,
      ),
      peer: side(
        (id) => peer.client.execute(SELECT, [id]),
        ([rows]) => rows,
      ),
    };
  } finally {
    await db.close();
  }
}

async function load(client, count) {
  await client.query('create table t (id int primary key, k int not null, c char(120) not null) engine = InnoDB');
  for (let first = 0; first < count; first += BATCH) {
    const ids = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => first + i);
    await client.query('insert into t values ?', [ids.map((id) => [id, id % 997, `row ${id}`.padEnd(120, '.')])]);
  }
}

/** The first batch gives the answer, and is not timed. */
async function measure(select, rowsOf, count, seconds) {
  const idOf = (turn) => (turn * 7919) % count;
  const answer = [];
  for (let turn = 0; turn < BATCH; turn++) answer.push({ ...rowsOf(await select(idOf(turn)))[0] });
  const started = performance.now();
  let turns = 0;
  while (performance.now() - started < 1000 * seconds) {
    for (const end = turns + BATCH; turns < end; turns++) await select(idOf(turns));
  }
  return { value: (1000 * (performance.now() - started)) / turns, answer };
}
