// A FEDERATED table on MariaDB, against asking that server through mysql2, and a join with and without batched keys.
import { federated } from '@handlerton/federated';
import { open } from 'handlerton';
import { MARIADB } from '../harness/tools.js';

const ROWS = 200_000;
const KEYS = 2000;
const SHAPE = '(id int primary key, k int not null, c varchar(40) not null)';

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const count = Math.ceil(ROWS * scale);
  const peer = await servers.get('peer');
  await peer.useEmptyDatabase('federated');
  await peer.client.query(`create table t ${SHAPE}`);
  await peer.client.query(`insert into t select seq, seq % 997, md5(seq) from seq_1_to_${count}`);
  await peer.client.query('analyze table t');
  const db = await open({ plugins: [federated()] });
  try {
    await db.exec(`create table t ${SHAPE} engine = FEDERATED connection = 'mysql://root@127.0.0.1:${peer.port}/federated';
      create table wanted (id int)`);
    const ids = Array.from({ length: Math.ceil(KEYS * scale) }, (_, n) => 1 + ((n * 7919) % count));
    await db.query('insert into wanted values ?', [ids.map((id) => [id])]);
    const here = async (sql) => (await db.query(sql)).rows;
    const there = async (sql) => (await peer.client.query(sql))[0];
    const points = ids.map((id) => `select k from t where id = ${id}`);
    const join = 'k from wanted join t using (id)';
    for (const [name, peerName, ours, theirs] of [
      ['federated scan', 'mysql2 alone', timed(here, ['select * from t']), timed(there, ['select * from t'])],
      ['federated point selects', 'mysql2 alone', timed(here, points), timed(there, points)],
      [
        'federated join',
        'key by key',
        timed(here, [`select ${join}`]),
        timed(here, [`select /*+ NO_BKA(t) */ ${join}`]),
      ],
    ])
      yield { name, unit: 'ms', peerName, lowerIsBetter: true, ours, peer: theirs };
  } finally {
    await db.close();
  }
}

function timed(rowsOf, queries) {
  return async () => {
    const started = performance.now();
    let answer = 0;
    for (const sql of queries) for (const { k } of await rowsOf(sql)) answer += k;
    return { value: performance.now() - started, answer };
  };
}
