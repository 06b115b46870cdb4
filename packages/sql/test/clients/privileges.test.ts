import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { driverOf, firstValue, openDatabase, outcomeOf, scratchFolder } from './fixture.ts';

async function withAnn(setUp = '') {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'rows'), '9\n');
  const db = await openDatabase({ secure_file_priv: folder });
  await db.exec(`create user ann, bob; create database d; use d;
    create table t (a int primary key); insert into t values (1); create table secret (s int); ${setUp}`);
  const ann = await driverOf(db, { user: 'ann', database: undefined });
  return { db, ann, attempt: (sql) => outcomeOf(ann.query(sql)) };
}

/** A privilege, the level to grant it on, a statement that needs it, the refusal, and any set-up. */
const CASES = [
  ['SELECT', 'd.t', 'select * from d.t', 1142],
  ['SELECT', 'd.t', 'select 1 where exists (select 1 from d.t)', 1142],
  ['SELECT', 'd.t', 'set @a = (select a from d.t)', 1142],
  ['SELECT', 'd.t', 'with c as (select * from d.t) select * from c', 1142],
  ['SELECT', 'd.t', "prepare p from 'select * from d.t'", 1142],
  ['SELECT', 'd.t', 'describe d.t', 1142],
  ['SELECT', 'd.t', 'checksum table d.t', 1142],
  ['SELECT', 'd.t', 'update d.t set a = a + 1', 1142, 'grant update on d.t to ann'],
  ['SELECT', 'd.t', 'delete from d.t where a = 1', 1142, 'grant delete on d.t to ann'],
  ['SELECT', 'd.secret', 'insert into d.t select s from d.secret', 1142, 'grant all on d.t to ann'],
  ['SELECT', 'd.secret', 'create table d.c like d.secret', 1142, 'grant create on d.* to ann'],
  ['SELECT', 'mysql.*', 'select * from mysql.user', 1142],
  ['SELECT', 'mysql.*', 'show grants for bob', 1044],
  ['INSERT', 'd.t', 'insert into d.t values (2)', 1142],
  ['INSERT', 'd.t', "load data infile 'rows' into table d.t", 1142, 'grant file on *.* to ann'],
  ['UPDATE', 'd.t', 'update d.t set a = 2', 1142],
  ['UPDATE', 'd.t', 'insert into d.t values (1) on duplicate key update a = 2', 1142, 'grant insert on d.* to ann'],
  ['UPDATE', 'd.t', 'update d.t, d.secret set a = s', 1142, 'grant select on d.* to ann'],
  ['UPDATE', 'd.t', 'select * from d.t for update', 1142, 'grant select on d.* to ann'],
  ['DELETE', 'd.t', 'delete from d.t', 1142],
  ['DELETE', 'd.t', 'replace into d.t values (1)', 1142, 'grant insert on d.* to ann'],
  ['DELETE', 'd.t', 'delete d.t from d.t, d.secret', 1142, 'grant select on d.* to ann'],
  ['CREATE', 'd.*', 'create table d.u (a int)', 1142],
  ['CREATE', '`e\\_%`.*', 'create database e_1', 1044],
  ['DROP', 'd.t', 'drop table d.t', 1142],
  ['DROP', 'd.t', 'truncate d.t', 1142],
  ['DROP', 'd.*', 'drop database d', 1044],
  ['DROP', 'd.t', 'rename table d.t to d.u', 1142, 'grant alter, create, insert on d.* to ann'],
  ['ALTER', 'd.t', 'alter table d.t add b int', 1142],
  ['ALTER', 'd.*', 'alter database d charset latin1', 1044],
  ['INDEX', 'd.t', 'create index i on d.t (a)', 1142],
  [
    'REFERENCES',
    'd.t',
    'create table d.c (a int, foreign key (a) references t (a))',
    1142,
    'grant create on d.* to ann',
  ],
  ['CREATE TEMPORARY TABLES', 'd.*', 'create temporary table d.u select 1', 1044],
  ['LOCK TABLES', 'd.*', 'lock tables d.t write', 1044, 'grant select on d.t to ann'],
  ['RELOAD', '*.*', 'flush tables', 1227],
  ['PROCESS', '*.*', 'show engine innodb status', 1227],
  ['FILE', '*.*', "select 1 into outfile 'out'", 1227],
  ['FILE', '*.*', "load data infile 'rows' into table d.t", 1045, 'grant insert on d.t to ann'],
  ['CREATE USER', '*.*', 'create user cy', 1227],
  ['CREATE USER', '*.*', "set password for bob = 'x'", 1227],
  ['CREATE USER', '*.*', 'drop user bob', 1227],
  ['SUPER', '*.*', 'set global wait_timeout = 100', 1227],
  ['SYSTEM_VARIABLES_ADMIN', '*.*', 'set @@global.wait_timeout = 100', 1227],
  ['CONNECTION_ADMIN', '*.*', 'kill query 1', 1095],
  [
    'CONNECTION_ADMIN',
    '*.*',
    'insert into d.t values (2)',
    1290,
    'grant insert on d.t to ann; set global read_only = 1',
  ],
  ['GRANT OPTION', 'd.*', 'grant select on d.* to bob', 1044, 'grant select on d.* to ann'],
  ['INSERT', 'd.t', 'grant insert on d.t to bob', 1142, 'grant select on d.* to ann with grant option'],
];

test.each(CASES)('%s on %s is what allows: %s', async (privilege, level, sql, errno, setUp = '') => {
  const { db, attempt } = await withAnn(setUp);
  const refusal = await attempt(sql);
  await db.query(`grant ${privilege} on ${level} to ann`);
  expect([refusal, await attempt(sql)]).toEqual([errno, 'ok']);
});

test('a revocation reaches cached plans and prepared statements', async () => {
  const { db, ann } = await withAnn('grant select on d.* to ann');
  const outcomes = () => Promise.all([ann.query('select a from d.t'), ann.execute('select a from d.t')].map(outcomeOf));
  expect([await outcomes(), await outcomes()].flat()).toEqual(['ok', 'ok', 'ok', 'ok']);
  await db.query('revoke select on d.* from ann');
  expect(await outcomes()).toEqual([1142, 1142]);
});

test('a refusal does not give away whether a table or a database exists', async () => {
  const { attempt } = await withAnn();
  expect([
    await attempt('select * from d.gone'),
    await attempt('use gone'),
    await attempt('show tables from gone'),
  ]).toEqual([1142, 1044, 1044]);
});

describe('listings', () => {
  const column = async (client, sql) => (await client.query({ sql, rowsAsArray: true }))[0].map(([value]) => value);

  test('show only what the account has some privilege on', async () => {
    const { db, ann } = await withAnn('create database e; grant insert on d.t to ann');
    expect(await column(ann, "show databases like '_'")).toEqual(['d']);
    expect(await column(ann, 'show tables from d')).toEqual(['t']);
    for (const table of ['tables', 'columns', 'statistics', 'key_column_usage', 'table_constraints']) {
      expect(
        await column(ann, `select distinct table_name from information_schema.${table} where table_schema = 'd'`),
      ).toEqual(['t']);
    }
    await db.query('grant show databases on *.* to ann');
    expect(await column(ann, "show databases like '_'")).toEqual(['d', 'e']);
  });

  test("show others' connections only with PROCESS", async () => {
    const { db, ann } = await withAnn();
    const count = () => firstValue(ann, 'select count(*) from information_schema.processlist');
    expect([await count(), await column(ann, 'show processlist')]).toEqual([1, [ann.threadId]]);
    await db.query('grant process on *.* to ann');
    expect(await count()).toBe(2);
  });

  test('SHOW GRANTS gives statements that grant the same again', async () => {
    const { db, ann } = await withAnn('grant all on d.* to ann; grant select, index on d.t to ann with grant option');
    const grants = await column(ann, 'show grants');
    expect(grants).toEqual([
      'GRANT USAGE ON *.* TO `ann`@`%`',
      'GRANT ALL PRIVILEGES ON `d`.* TO `ann`@`%`',
      'GRANT SELECT, INDEX ON `d`.`t` TO `ann`@`%` WITH GRANT OPTION',
    ]);
    await db.exec(`revoke all, grant option from ann; ${grants.join(';')}`);
    expect(await column(ann, 'show grants')).toEqual(grants);
  });
});
