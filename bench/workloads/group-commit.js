// What a durable commit costs in fsyncs, with the binlog on, when many clients commit at once.
import mysql from 'mysql2/promise';
import { onBoth, Servers } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const WRITERS = 32;

export const tools = MARIADB;

/** MariaDB has no count of the binlog's syncs, but makes one for each group. */
async function syncsOf(server) {
  const status = Object.fromEntries(await server.rows('show global status'));
  return Number(status.Innodb_data_fsyncs) + Number(status.Binlog_syncs ?? status.Binlog_group_commits);
}

async function insertFor(server, seconds) {
  await server.useEmptyDatabase('commits');
  await server.client.query('create table t (id int auto_increment primary key, writer int)');
  const options = { host: '127.0.0.1', port: server.port, user: 'root', database: 'commits' };
  const writers = await Promise.all(Array.from({ length: WRITERS }, () => mysql.createConnection(options)));
  const [before, end] = [await syncsOf(server), performance.now() + 1000 * seconds];
  let commits = 0;
  await Promise.all(
    writers.map(async (writer, number) => {
      for (; performance.now() < end; commits++) await writer.execute('insert into t (writer) values (?)', [number]);
      await writer.end();
    }),
  );
  const syncs = (await syncsOf(server)) - before;
  const [[stored]] = await server.rows('select count(*) from t');
  if (stored !== commits) throw new Error(`${commits} rows were committed, and ${stored} are there`);
  return { commits, syncs };
}

export async function* cases({ seconds }) {
  const servers = new Servers({ binlog: true });
  try {
    const pair = await servers.both();
    const sides = (figureOf) => onBoth(pair, async (server) => ({ value: figureOf(await insertFor(server, seconds)) }));
    const name = `${WRITERS} writers, binlog`;
    yield {
      name: `${name}: fsyncs a commit`,
      unit: '',
      lowerIsBetter: true,
      ...sides(({ syncs, commits }) => syncs / commits),
    };
    yield { name: `${name}: commits`, unit: '/s', ...sides(({ commits }) => commits / seconds) };
  } finally {
    await servers.stop();
  }
}
