// The binlog's files on a real disk, and the tools that read them. Some tests need mariadb-client, and run the built command.
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ZongJi from '@vlasky/zongji';
import { open } from 'handlerton';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contentsOf, expectSame, follow, rowsOf, until } from '../../sql/test/binlog/fixture.ts';
import { outcomeOf, scratchFolder } from '../../sql/test/clients/fixture.ts';

const TOOLS = ['mariadb', 'mariadb-dump', 'mariadb-binlog'];
const hasTools = TOOLS.every((tool) => spawnSync(tool, ['--no-defaults', '--version']).status === 0);
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

async function served(variables = {}, datadir = join(scratchFolder(), 'data')) {
  const db = await open({ datadir, variables });
  onTestFinished(() => db.close());
  return Object.assign(db, { datadir, port: (await db.listen({ port: 0 })).port });
}

async function shell(script, env = {}, cwd = undefined) {
  const commands = [
    `handlerton() { "${process.execPath}" "${join(import.meta.dirname, '../bin/handlerton.js')}" "$@"; }`,
    ...TOOLS.map((tool) => `${tool}() { command ${tool} --no-defaults "$@"; }`),
  ];
  const options = { env: { ...process.env, ...env }, cwd };
  const { stdout, stderr } = await promisify(execFile)('bash', ['-ec', [...commands, script].join('\n')], options);
  expect(stderr).toBe('');
  return stdout;
}

test.skipIf(!hasTools)('the steps in the manual recover a dropped table', async () => {
  const [dump, ...recovery] = Array.from(
    read('../../../docs/binlog.md').matchAll(/```sh\n(.*?)```/gs),
    ([, code]) => code,
  );
  const [db, spare, folder] = [await served(), await served(), scratchFolder()];
  const env = { PORT: db.port, SPARE_PORT: spare.port, DATADIR: db.datadir };
  await db.exec(`flush logs; create database shop; use shop; create table orders (id serial, item varchar(9), details json);
    create table visits (id serial); insert into orders (item) values ('tea'), ('cake')`);
  await shell(dump, env, folder);
  await db.exec(`insert into orders values (null, 'é', '{"a": 1}'); create table test.other (id int); flush logs;
    insert into test.other values (1); alter table orders add paid bool; update orders set paid = 1 where id = 1;
    delete from orders where id = 2`);
  const orders = await rowsOf(db, 'select * from orders');
  await db.exec('drop table orders; insert into visits values (); flush logs; insert into visits values ()');
  await shell(recovery.join('\n'), env, folder);
  expect(await rowsOf(db, 'select * from orders')).toEqual(orders);
  expect(await rowsOf(db, 'select id from visits')).toEqual([[1], [2]]);
  expect(await rowsOf(spare, 'select id from shop.visits')).toEqual([]);
});

test.skipIf(!hasTools).each(['ROW', 'STATEMENT', 'MIXED'])(
  'mariadb-binlog restores everything from the format %s',
  async (format) => {
    const [db, spare] = [await served({ binlog_format: format, sync_binlog: 0 }), await served({ log_bin: false })];
    if (format === 'STATEMENT') await db.query('set names utf8mb4 collate utf8mb4_general_ci');
    await db.exec(`${read('../../sql/test/binlog/everything.sql')}; flush logs`);
    await shell(
      `mariadb-binlog ${db.datadir}/binlog.000001 | mariadb -h127.0.0.1 -P${spare.port} -uroot --binary-mode`,
    );
    expect(await contentsOf(spare)).toEqual(await contentsOf(db));
  },
);

test('zongji reads the row events', async () => {
  const db = await served();
  await db.exec(`create table t (id int unsigned primary key, name varchar(300), price decimal(9, 2), at datetime(3),
    size enum('s', 'l'), details json, place point, raw blob)`);
  const [client, events] = [new ZongJi({ host: '127.0.0.1', port: db.port, user: 'root', dateStrings: true }), []];
  client.on('binlog', (event) => event.rows && events.push([event.getEventName(), ...event.rows]));
  client.on('error', (error) => events.push(error, error, error));
  client.start({ serverId: 7, startAtEnd: true, includeEvents: ['tablemap', 'writerows', 'updaterows', 'deleterows'] });
  await once(client, 'ready');
  await db.exec(`insert into t values (4294967295, 'é😀', -1.25, '2024-02-29 01:02:03.456', 'l', '{"a": [1, "b"]}', point(1, 2), x'ff');
    update t set name = null; delete from t`);
  await until(() => events.length >= 3);
  client.stop();
  const row = {
    id: 4294967295,
    name: 'é😀',
    price: '-1.25',
    at: '2024-02-29 01:02:03.456',
    size: 'l',
    details: { a: [1, 'b'] },
    place: { x: 1, y: 2 },
    raw: Buffer.of(255),
  };
  const changed = { ...row, name: null };
  expect(events).toEqual([
    ['writerows', row],
    ['updaterows', { before: row, after: changed }],
    ['deleterows', changed],
  ]);
});

test('inspect shows events and rows, and names damage', async () => {
  const db = await served();
  await db.exec(`create table t (id int, v text); insert into t values (1, 'a\\nb'); update t set v = null`);
  await db.close();
  const path = join(db.datadir, 'binlog.000001');
  const shown = await shell(`handlerton inspect ${path}`);
  expect(shown).toMatch(
    /Query +use `test`; create table t .*Update_rows.*- id=1, v="a\\nb"\n +\+ id=1, v=NULL\n.*Xid.*Stop\n$/s,
  );
  writeFileSync(path, readFileSync(path).subarray(0, -3));
  await expect(shell(`handlerton inspect ${path}`)).rejects.toThrow(/has no whole event at \d+/);
});

describe('binlog_encryption', () => {
  const MARKER = 'swordfish';
  const keyring = () => ({ keyring_file_data: join(scratchFolder(), 'keyring') });
  const logsWith = ({ datadir }) =>
    readdirSync(datadir).filter((name) => /\.\d+$/.test(name) && readFileSync(join(datadir, name)).includes(MARKER));

  test('hides the binlog and the relay log, and not from replicas', async () => {
    const [db, replica] = [await served(keyring()), await served({ ...keyring(), server_id: 2 })];
    await follow(replica, db.port);
    await db.exec(`create table t (v text); insert into t values ('${MARKER}')`);
    await expectSame(replica, db);
    expect([...logsWith(db), ...logsWith(replica)]).toEqual([]);
    await expect(shell(`handlerton inspect ${db.datadir}/binlog.000001`)).rejects.toThrow(/is an encrypted log/);
    await db.exec(`set global binlog_encryption = off; insert into t values ('${MARKER}')`);
    expect(logsWith(db)).toEqual(['binlog.000002']);
    expect((await rowsOf(db, 'show binary logs')).map((row) => row[2])).toEqual(['Yes', 'No']);
  });

  test('needs its key after a kill, and only the newest after a rotation', async () => {
    const variables = keyring();
    const db = await served(variables);
    await db.exec(
      `create table t (v text); flush logs; alter instance rotate binlog master key; insert into t values (1)`,
    );
    const killed = join(scratchFolder(), 'killed');
    cpSync(db.datadir, killed, { recursive: true, filter: (path) => !/lock/.test(path) });
    await expect(open({ datadir: killed, variables: keyring() })).rejects.toThrow(/binlog.000003.* not in the keyring/);
    const stored = JSON.parse(readFileSync(variables.keyring_file_data, 'utf8'));
    delete stored.keys[Object.keys(stored.keys).find((name) => name.startsWith('binlog'))];
    writeFileSync(variables.keyring_file_data, JSON.stringify(stored));
    const recovered = await served(variables, killed);
    expect(String(await rowsOf(recovered, 'show binlog events'))).toMatch(/create table t/);
    expect(await rowsOf(recovered, 'select * from t')).toEqual([['1']]);
  });

  test('is refused without a keyring', async () => {
    const db = await served();
    await expect(db.query('set global binlog_encryption = on')).rejects.toThrow(/needs a keyring/);
    expect(await rowsOf(db, 'select @@binlog_encryption')).toEqual([[0]]);
    expect(await outcomeOf(db.query('alter instance rotate binlog master key'))).toBe(3805);
  });
});
