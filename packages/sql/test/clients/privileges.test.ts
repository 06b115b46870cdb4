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

const VIEW = 'create view v as select * from t';
const ROUTINES = 'create procedure p() select * from t; create function f() returns int return (select a from t)';
const TRIGGER = 'create trigger g before insert on t for each row insert into secret values (1)';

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
  ['CREATE VIEW', 'd.*', 'create view d.v as select 1', 1142],
  ['SELECT', 'd.t', 'create view d.v as select * from d.t', 1142, 'grant create view on d.* to ann'],
  ['SELECT', 'd.v', 'select * from d.v', 1142, VIEW],
  ['UPDATE', 'd.v', 'update d.v set a = 2', 1142, VIEW],
  ['INSERT', 'd.v', 'insert into d.v values (2)', 1142, VIEW],
  ['SELECT', 'd.t', 'table d.v', 1356, 'create sql security invoker view v as table t; grant select on d.v to ann'],
  ['SHOW VIEW', 'd.v', 'show create view d.v', 1142, `${VIEW}; grant select on d.v to ann`],
  ['SHOW VIEW', 'd.v', 'explain select * from d.v', 1345, `${VIEW}; grant select on d.* to ann`],
  ['SET_USER_ID', '*.*', 'create definer = bob view d.v as select 1', 1227, 'grant all on d.* to ann'],
  ['SET_USER_ID', '*.*', 'create definer = bob procedure d.p() do 1', 1227, 'grant all on d.* to ann'],
  ['EXECUTE', 'd.*', 'call d.p()', 1370, ROUTINES],
  ['EXECUTE', 'd.*', 'select d.f()', 1370, ROUTINES],
  [
    'SELECT',
    'd.t',
    'call d.p()',
    1142,
    'create procedure p() sql security invoker table t; grant execute on d.* to ann',
  ],
  ['CREATE ROUTINE', 'd.*', 'create procedure d.p() do 1', 1044],
  ['ALTER ROUTINE', 'd.*', 'drop procedure d.p', 1370, ROUTINES],
  ['ALTER ROUTINE', 'd.*', "alter function d.f comment 'x'", 1370, ROUTINES],
  ['TRIGGER', 'd.t', 'create trigger d.g before insert on d.t for each row do 1', 1142],
  ['TRIGGER', 'd.t', 'drop trigger d.g', 1142, TRIGGER],
  ['INSERT', 'd.t', 'insert into d.t values (2)', 1142, TRIGGER],
  ['RELOAD', '*.*', 'reset query cache', 1227],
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

test('views and stored programs can do no more than their definers, whoever calls them', async () => {
  const { db } = await withAnn(`create definer = bob view v as table t; create definer = bob procedure p() table t;
    create definer = bob function f() returns int return (select a from t);
    create definer = bob trigger g before insert on secret for each row set @a = (select a from t);
    grant execute, trigger on d.* to bob`);
  const outcomes = () =>
    Promise.all(
      ['table v', 'call p()', 'do f()', 'insert into secret values (1)'].map((sql) => outcomeOf(db.query(sql))),
    );
  expect(await outcomes()).toEqual([1356, 1142, 1142, 1142]);
  await db.query('grant select on d.t to bob');
  expect(await outcomes()).toEqual(['ok', 'ok', 'ok', 'ok']);
  await db.query('drop user bob');
  expect(await outcomes()).toEqual([1449, 1449, 1449, 1449]);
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

  test("show no view's query or program's body without the privilege", async () => {
    const { ann } = await withAnn(`${VIEW}; ${ROUTINES}; ${TRIGGER}; grant select, execute on d.* to ann`);
    expect(await column(ann, 'select view_definition from information_schema.views')).toEqual(['']);
    expect(await column(ann, 'select routine_definition from information_schema.routines')).toEqual([null, null]);
    expect(await column(ann, 'select trigger_name from information_schema.triggers')).toEqual([]);
    expect((await ann.query('show create procedure d.p'))[0][0]['Create Procedure']).toBeNull();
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
