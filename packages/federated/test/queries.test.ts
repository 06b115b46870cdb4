import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { federated } from '@handlerton/federated';
import { open } from 'handlerton';
import { createConnection } from 'mysql2/promise';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compareWithLocal } from './differential.js';
import { numbers, pair, values } from './remotes.ts';

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'handlerton-federated-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

async function stocked(options = {}) {
  const both = await pair(options);
  await both.link('t', 'id int primary key, grp int, note varchar(3000), key (grp)');
  await both.remote.exec(`insert into t ${numbers(1000)} select n, n % 10, 'x' from s`);
  return both;
}

test('random statements give what they give on a local table', async () => {
  const { db, remote } = await pair();
  await compareWithLocal(db, (sql) => remote.query(sql), { steps: 60 });
});

describe('the remote is asked for no more than is needed', () => {
  test('columns, ranges, order, limits and locks', async () => {
    const { sent } = await stocked();
    const from = 'FROM `test`.`t`';
    expect(await sent('select grp from t where id = 5')).toEqual([`SELECT \`grp\`, \`id\` ${from} WHERE \`id\` = 5`]);
    expect(await sent('select id from t where id > 5 and id <= 90 order by id desc limit 3, 2')).toEqual([
      `SELECT \`id\` ${from} WHERE \`id\` > 5 AND \`id\` <= 90 ORDER BY \`id\` DESC LIMIT 5`,
    ]);
    expect(await sent('select id from t where id in (7, 3, 5)')).toEqual([expect.stringContaining('IN (3,5,7)')]);
    expect(await sent('select note from t where grp = 1 limit 1 for update skip locked')).toEqual([
      expect.stringMatching(/`grp` = 1 .*LIMIT 1 FOR UPDATE SKIP LOCKED$/),
    ]);
  });

  test('a limit behind a condition is read in growing pages', async () => {
    const { db, sent } = await stocked();
    const query = "select id from t where id % 20 = 0 and note = 'x' limit 2";
    expect((await sent(query)).map((sql) => sql.replace(/.*`t`/, ''))).toEqual([
      ' ORDER BY `id` LIMIT 2',
      ' WHERE `id` > 2 ORDER BY `id` LIMIT 16',
      ' WHERE `id` > 18 ORDER BY `id` LIMIT 128',
    ]);
    expect(await values(db, query)).toEqual([[20], [40]]);
  });

  test('a join sends its keys in batches, unless told not to', async () => {
    const { db, remote, sent } = await stocked();
    await remote.exec('insert into t select id + 1000 * n, grp, note from t, (values row(1), row(2), row(3)) v (n)');
    await remote.exec('analyze table t');
    await db.exec(
      `analyze table t; create table wanted (k int); insert into wanted ${numbers(40)} select 7 * n from s`,
    );
    const query = 'sum(grp) from wanted join t on id = k';
    expect(await sent(`select ${query}`)).toEqual([expect.stringContaining('`id` IN (7,14,21,')]);
    expect(await sent(`select /*+ NO_BKA(t) */ ${query}`)).toHaveLength(40);
    expect(await values(db, `select ${query}`)).toEqual([['180']]);
    expect((await db.query(`explain select ${query}`)).rows[1].Extra).toContain('Batched Key Access');
  });

  test('keys with too many rows for a batch are read one by one', async () => {
    const { db, remote, sent } = await stocked();
    await remote.exec(`insert into t ${numbers(11)} select id + 1000 * n, id % 2, note from t, s`);
    const query = 'select count(note) from t force index (grp) where grp in (0, 1)';
    expect(await sent(query)).toHaveLength(3);
    expect(await values(db, query)).toEqual([[11_200]]);
  });
});

test('a large result is streamed, and goes to a file when a write needs its connection', async () => {
  const datadir = folder();
  const { db, remote } = await stocked({ datadir });
  await remote.exec(
    `update t set note = repeat('x', 3000); insert into t ${numbers(9)} select id + 1000 * n, 0, note from t, s`,
  );
  const received = async () => Number((await values(db, "show status like 'Federated_rows_received'"))[0][1]);
  for await (const _ of (await db.connect()).iterate('select * from t')) {
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(await received()).toBeLessThan(5000);
    break;
  }
  expect((await db.query('update t set grp = length(note) where id % 2500 = 1')).affectedRows).toBe(4);
  expect(await values(remote, 'select id from t where grp = 3000')).toEqual([[1], [2501], [5001], [7501]]);
  expect(readdirSync(join(datadir, '#temporary'))).toEqual([]);
});

test("a key in another collation than the remote's follows its own, with a warning", async () => {
  const { db, remote } = await pair();
  await remote.exec(
    "create table t (name varchar(9) collate utf8mb4_bin, key (name)); insert into t values ('b'), ('B'), ('a'), ('C')",
  );
  await db.query("create table t (name varchar(9), key (name)) engine = FEDERATED connection = 'far'");
  expect((await values(db, "select name from t where name = 'b'")).flat().sort()).toEqual(['B', 'b']);
  expect((await db.query('show warnings')).rows[0].Message).toContain('varchar(9) COLLATE utf8mb4_bin');
  expect(await values(db, "select lower(name) from t where name > 'a' order by name")).toEqual([['b'], ['b'], ['c']]);
});

test('the remote numbers the rows, so other writers never collide', async () => {
  const { db, remote, link } = await pair();
  await link('t', 'id int auto_increment primary key, name char(3) unique, twice int as (length(name) * 2)');
  await db.exec('create trigger noted after insert on t for each row set @latest = new.id');
  await remote.exec("insert into t (id, name) values (41, 'far')");
  expect((await db.query("insert into t (name) values ('a'), ('b')")).insertId).toBe(42);
  expect(await values(db, 'select last_insert_id(), @latest')).toEqual([[42, 43]]);
  const { insertId } = await db.query("replace into t (name) values ('a')");
  await db.query("insert into t (name) values ('b') on duplicate key update name = 'bb'");
  expect(await values(remote, 'select * from t where id > 41 order by id')).toEqual([
    [43, 'bb', 4],
    [insertId, 'a', 2],
  ]);
});

describe('DDL', () => {
  test('RENAME and DROP leave the remote alone, TRUNCATE empties it, and a rebuild is refused', async () => {
    const { db, remote } = await stocked();
    await db.exec('rename table t to u; alter table u rename v');
    await expect(db.query('alter table v drop note')).rejects.toMatchObject({ errno: 1031 });
    await db.exec("create table w (id int) engine = FEDERATED connection = 'far/t'; drop table w");
    expect(await values(db, 'select count(*) from v')).toEqual([[1000]]);
    await db.exec('truncate v');
    expect(await values(remote, 'select count(*) from t')).toEqual([[0]]);
  });

  test('ALTER TABLE moves rows out and back, and the binlog tells a replica so', async () => {
    const { db, remote } = await pair({ datadir: folder() });
    await remote.exec('create table t (id int auto_increment primary key)');
    await db.exec(`create table t (id int auto_increment primary key); insert into t values (1), (2);
      alter table t engine = FEDERATED connection = 'far'; insert into t values (null)`);
    expect(await values(remote, 'select * from t')).toEqual([[1], [2], [3]]);
    await db.exec('alter table t engine = InnoDB; insert into t values (null)');
    expect(await values(db, 'select * from t')).toEqual([[1], [2], [3], [4]]);
    const events = (await db.query('show binlog events')).rows.map(({ Event_type, Info }) => `${Event_type} ${Info}`);
    expect(events.join('\n')).toMatch(/DROP TABLE IF EXISTS `t`\n[^\n]*CREATE TABLE `t`.*Write_rows.*Write_rows/s);
  });

  test.each([
    ['(id int) engine = FEDERATED', 1432, /CONNECTION of a FEDERATED table is missing/],
    ["(id int) engine = FEDERATED connection = 'mysql://root:hush@/test/t'", 1432, /^(?!.*hush).*cannot be read/],
    ["(id int) engine = FEDERATED connection = 'elsewhere/t'", 1477, /no remote server 'elsewhere'/],
    ["(id int) engine = FEDERATED connection = 'far/none'", 1430, /error 1146/],
    ["(id int, odd int) engine = FEDERATED connection = 'far/t'", 1431, /no column 'odd'/],
    ["(grp int primary key) engine = FEDERATED connection = 'far/t'", 1431, /no unique key on \(grp\)/],
    ["(id serial) engine = FEDERATED connection = 'far/t'", 1431, /not AUTO_INCREMENT/],
    ["(id int) engine = FEDERATED connection = 'far/t' partition by hash (id)", 1178, /partitions/],
  ])('%s is refused', async (rest, errno, message) => {
    const { db, remote } = await pair();
    await remote.exec('create table t (id int primary key, grp int)');
    await expect(db.query(`create table u ${rest}`)).rejects.toMatchObject({
      errno,
      message: expect.stringMatching(message),
    });
    expect(await values(db, 'show tables')).toEqual([]);
  });

  test('a value that the declaration cannot hold is an error', async () => {
    const { db } = await stocked();
    await db.exec("create table u (id tinyint) engine = FEDERATED connection = 'far/t'");
    await expect(db.query('select * from u')).rejects.toThrow("'id' is not a whole number from -128 to 127");
  });

  test('a URL with odd names survives a restart, and its password is not shown', async () => {
    const { remote, far } = await pair();
    await remote.exec(`create user app identified by 'hu@sh/:%'; grant all on test.* to app;
      create table \`a/\`\`'b\` (\`?\`\` c\` int); insert into \`a/\`\`'b\` values (7)`);
    const options = { datadir: folder(), plugins: [federated()] };
    const first = await open(options);
    const url = `mysql://app:hu@sh/:%25@${far.hosts}/test/a%2F\`'b`;
    await first.query(`create table t (\`?\`\` c\` int) engine = FEDERATED connection = '${url.replace("'", "''")}'`);
    await first.query("create table no_engine (id int) connection = 'mysql://app:hu@sh/@host/test'");
    await first.close();
    const db = await open(options);
    onTestFinished(() => db.close());
    expect(await values(db, 'select * from t')).toEqual([[7]]);
    const shown = [
      'show create table t',
      'show table status',
      'select * from information_schema.tables',
      'show binlog events',
    ];
    const text = JSON.stringify(await Promise.all(shown.map((sql) => values(db, sql))));
    expect(text).toContain("CONNECTION='mysql://app:<secret>@127.0.0.1");
    expect(text).not.toMatch(/hu@|sh\//);
  });

  test('creating a table, by any route, takes EXTERNAL_TABLE_ADMIN', async () => {
    const { db } = await stocked();
    await db.exec('create user ann; grant all on test.* to ann; grant super on *.* to ann; create table near (id int)');
    const ann = await createConnection({ user: 'ann', database: 'test', stream: db.stream });
    onTestFinished(() => ann.destroy());
    const options = "engine = FEDERATED connection = 'far/t'";
    for (const sql of [
      `create temporary table u (id int) ${options}`,
      'create table u like t',
      `alter table near ${options}`,
    ])
      await expect(ann.query(sql)).rejects.toMatchObject({ errno: 1227 });
    expect((await ann.query('select grp from t where id = 3'))[0]).toEqual([{ grp: 3 }]);
    await db.exec('grant external_table_admin on *.* to ann');
    await ann.query(`create table u (id int) ${options}`);
  });
});
