import { setTimeout as sleep } from 'node:timers/promises';
import { MemoryVfs } from '@handlerton/core/parts';
import { innodb } from '@handlerton/innodb';
import { memory } from '@handlerton/memory';
import { myisam } from '@handlerton/myisam';
import { expect, onTestFinished } from 'vitest';
import { LocalDatabase } from '../../src/api/database.ts';
import { Server } from '../../src/connection/server.ts';
import { loadReplication } from '../../src/replication/load.ts';

const OWN_DATABASES = ['information_schema', 'performance_schema', 'mysql', 'sys', 'handlerton_replica'];

/** A database with a binlog, which is closed when the test ends. `logged` collects its warnings and errors. */
export async function start(variables = {}, { vfs = new MemoryVfs(), plugins = [], ...options } = {}) {
  const logged = [];
  const server = await Server.start({
    plugins: [innodb(), myisam(), memory(), ...plugins],
    vfs,
    variables: { log_bin: true, ...variables },
    log: { info() {}, warn: (message) => logged.push(message), error: (message) => logged.push(message) },
    replication: loadReplication,
    ...options,
  });
  const db = Object.assign(new LocalDatabase(server, {}), { server, logged });
  onTestFinished(() => db.close().catch((error) => expect(vfs.isCut, String(error)).toBe(true)));
  return db;
}

export const rowsOf = async (db, sql, values = undefined) => (await db.query(sql, values)).rows.map(Object.values);
export const firstRow = async (db, sql) => (await db.query(sql)).rows[0];
export const statusOf = async (db, name) => (await firstRow(db, `show global status like '${name}'`)).Value;

export async function endOf(db) {
  const { File, Position } = await firstRow(db, 'show master status');
  return { file: File, position: Position };
}

/** Tells a replica its source, and starts it. */
export async function follow(replica, port, options = {}) {
  const all = { source_host: '127.0.0.1', source_port: port, source_user: 'root', ...options };
  const list = Object.keys(all).map((name) => `${name} = ?`);
  await replica.query(`change replication source to ${list.join(', ')}`, Object.values(all));
  await replica.query('start replica');
}

/** A source, and a replica that follows it. */
export async function startPair(sourceVariables = {}, replicaVariables = {}) {
  const [source, replica] = [await start(sourceVariables), await start({ server_id: 2, ...replicaVariables })];
  const { port } = await source.listen({ port: 0 });
  await follow(replica, port);
  return { source, replica, port };
}

/** Waits until the replica has applied all that the source has, or has stopped. Gives its status. */
export async function catchUp(replica, source) {
  const { file, position } = await endOf(source);
  await replica.query('select source_pos_wait(?, ?, 60)', [file, position]);
  return firstRow(replica, 'show replica status');
}

export async function expectSame(replica, source) {
  expect(await catchUp(replica, source)).toMatchObject({ Last_SQL_Error: '', Replica_SQL_Running: 'Yes' });
  expect(await contentsOf(replica)).toEqual(await contentsOf(source));
}

export async function until(holds) {
  while (!(await holds())) await sleep(2);
}

/** Every definition, row and account, by name. */
export async function contentsOf(db) {
  const list = (sql) => rowsOf(db, sql, sql.includes('?') ? [OWN_DATABASES] : []);
  const contents = {
    databases: await list('select * from information_schema.schemata where schema_name not in (?) order by 2'),
    views: await list('select * from information_schema.views where table_schema not in (?) order by 2, 3'),
    routines: await list(`select routine_schema, routine_name, routine_type, routine_definition, routine_comment,
      security_type, sql_mode, definer from information_schema.routines order by 1, 2, 3`),
    triggers: await list(`select trigger_schema, trigger_name, event_object_table, event_manipulation, action_timing,
      action_order, action_statement, sql_mode, definer from information_schema.triggers order by 1, 2`),
  };
  const tables = await list(`select table_schema, table_name from information_schema.tables
    where table_type = 'BASE TABLE' and table_schema not in (?)`);
  for (const name of tables) {
    const [[, definition]] = await rowsOf(db, 'show create table ??.??', name);
    const rows = (await rowsOf(db, 'select * from ??.??', name)).map((row) => JSON.stringify(row, withBigInts));
    // A rollback uses up ids on the source alone.
    contents[name.join('.')] = [definition.replace(/ AUTO_INCREMENT=\d+/, ''), ...rows.sort()];
  }
  for (const account of await rowsOf(db, 'select user, host, u.* from mysql.user u')) {
    const name = account.slice(0, 2);
    contents[name.join('@')] = [account, await rowsOf(db, 'show grants for ?@?', name)];
  }
  return contents;
}

const withBigInts = (_, value) => (typeof value === 'bigint' ? `${value}` : value);
