// ADD INDEX on a table that another connection keeps writing to: how many of its commits get through, and how long they wait.
import mysql from 'mysql2/promise';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 200_000;
const BATCH = 5000;

export const tools = MARIADB;

const FIGURES = [
  { name: 'commits during ADD INDEX', unit: '/s', of: ({ waits, time }) => (1000 * waits.length) / time },
  { name: 'slowest commit during ADD INDEX', unit: 'ms', lowerIsBetter: true, of: ({ waits }) => Math.max(...waits) },
  { name: 'ADD INDEX beside a writer', unit: 'ms', lowerIsBetter: true, of: ({ time }) => time },
];

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  for (const server of pair) await load(server, count);
  for (const { of, ...figure } of FIGURES) {
    yield { ...figure, ...onBoth(pair, async (server) => ({ value: of(await addIndex(server, count)) })) };
  }
}

async function load(server, count) {
  await server.useEmptyDatabase('online');
  await server.rows('create table t (id int primary key, k int not null, name varchar(60) not null) engine = InnoDB');
  const rowOf = (id) => [id, 0, `${(id * 104_729) % 1_000_003}`.padEnd(60, '.')];
  for (let first = 0; first < count; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => rowOf(first + i));
    await server.client.query('insert into t values ?', [rows]);
  }
}

/** Gives the time of the ALTER and of each write that began during it. Throws unless the index has all those writes. */
async function addIndex(server, count) {
  const writer = await mysql.createConnection({
    host: '127.0.0.1',
    port: server.port,
    user: 'root',
    database: 'online',
  });
  const [[before]] = await server.rows('select sum(k) from t');
  const [started, waits] = [performance.now(), []];
  let time;
  const altering = server.rows('alter table t add index built (name, k), lock = none').finally(() => {
    time = performance.now() - started;
  });
  async function write() {
    while (time === undefined) {
      const sent = performance.now();
      await writer.query(`update t set k = k + 1 where id = ${(waits.length * 7919) % count}`);
      waits.push(performance.now() - sent);
    }
  }
  await Promise.all([altering, write()]).finally(() => writer.end());

  const [[after]] = await server.rows("select sum(k) from t force index (built) where name > ''");
  if (after - before !== waits.length) throw new Error(`The index has ${after - before} of ${waits.length} writes`);
  await server.rows('alter table t drop index built');
  return { time, waits };
}
