import { SimulatedDisk } from '@handlerton/core/testing';
import { innodb } from '@handlerton/innodb';
import { expect, test } from 'vitest';
import { driverOf, firstValue, openDatabase, outcomeOf } from '../clients/fixture.ts';
import { openOnDisk } from '../server/on-disk.ts';

const OBJECTS = `
  create table t (id int primary key, \`odd\`\`name\` varchar(20));
  create table log (what text);
  create view v as select * from t where id > 0 with check option;
  set sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';
  create view quoted as select "id", 'a\\b' as s, (select count(*) from "log") from t;
  create function twice(n int) returns varchar(9) deterministic comment 'it''s a\\b' return concat(n * 2, '\\');
  set sql_mode = default;
  create trigger second after insert on t for each row insert into log values (concat('second ', twice(new.id)));
  create trigger first after insert on t for each row precedes second insert into log values ('first');
  delimiter //
  create procedure put(in n int, out total int) modifies sql data sql security invoker begin
    -- a comment stays
    insert into v values (n, 'x');
    select count(*) into total from t;
  end //
  delimiter ;`;

async function exercise(db) {
  await db.query('call put(4, @total)');
  return {
    total: await firstValue(db, 'select @total'),
    log: (await db.query('select what from log')).rows.map(({ what }) => what),
    quoted: (await db.query('select * from quoted')).rows,
    refusal: await outcomeOf(db.query('call put(-1, @total)')),
  };
}

const EXPECTED = {
  total: 1,
  log: ['first', 'second 8\\'],
  quoted: [{ id: 4, s: 'a\\b', '(select count(*) from `log`)': 2 }],
  refusal: 1369,
};

test('views, triggers and routines outlast a power cut', async () => {
  const disk = new SimulatedDisk({ seed: 1 });
  const db = await openOnDisk(disk, [innodb()]);
  await db.exec(OBJECTS);
  await db.exec('create procedure gone() do 1; drop procedure gone; create database d; create procedure d.p() do 1');
  await db.exec('drop database d; create database d');
  const reopened = await openOnDisk(disk.afterPowerCut(), [innodb()]);
  expect(await exercise(reopened)).toEqual(EXPECTED);
  expect(await outcomeOf(reopened.query('call gone()'))).toBe(1305);
  expect(await outcomeOf(reopened.query('call d.p()'))).toBe(1305);
  await reopened.close();
  await db.close().catch(() => {});
});

test('SHOW CREATE gives statements that make the same objects in another database', async () => {
  const db = await openDatabase();
  await db.exec(OBJECTS);
  const objects = ['table t', 'table log', 'view v', 'view quoted', 'function twice', 'procedure put'];
  const texts = async () => {
    const triggers = (await db.query('show triggers')).rows.map(({ Trigger }) => `trigger ${Trigger}`);
    const shown = [];
    for (const object of [...objects, ...triggers]) {
      const [row] = (await db.query(`show create ${object}`)).rows;
      shown.push({ mode: row.sql_mode, text: Object.values(row).find((value) => /^CREATE /.test(value)) });
    }
    return shown;
  };
  const before = await texts();
  await db.exec('create database copy; use copy; drop database test');
  for (const { mode, text } of before) {
    await db.query(`set sql_mode = ${mode === undefined ? 'default' : `'${mode}'`}`);
    await db.query(text);
  }
  expect(await texts()).toEqual(before);
  expect(await exercise(db)).toEqual(EXPECTED);
});

test('a driver gets each result set of a CALL, and the OUT values of a prepared one', async () => {
  const db = await openDatabase();
  await db.query('create procedure p(a int, out b varchar(5)) begin select a; select a + 1 as n; set b = a * 2; end');
  const driver = await driverOf(db);
  const [text] = await driver.query('call p(1, @b)');
  expect(text).toMatchObject([[{ a: 1 }], [{ n: 2 }], { affectedRows: 0 }]);
  const [binary] = await driver.execute('call p(?, ?)', [3, null]);
  expect(binary).toMatchObject([[{ a: 3 }], [{ n: 4 }], [{ b: '6' }], { affectedRows: 0 }]);
  expect((await db.query('call p(?, @b)', [5])).rows).toEqual([{ n: 6 }]);
});

test('a connection goes on after a result set that fails half way, handled or not', async () => {
  const db = await openDatabase();
  await db.exec('create table t (n int); insert into t values (1), (2)');
  await db.query('create procedure fails() select n, (select 1 from t u where u.n <= t.n) as m from t');
  await db.query('create procedure p() begin declare continue handler for 1242 select 0 as z; call fails(); end');
  const driver = await driverOf(db);
  expect(await outcomeOf(driver.query('call fails()'))).toBe(1242);
  const [results] = await driver.query('call p()');
  expect(results.slice(0, 2)).toEqual([[{ n: 1, m: 1 }], [{ z: 0 }]]);
});

test('a routine runs in its own database and mode, and leaves the caller in its own', async () => {
  const db = await openDatabase();
  await db.exec("create database other; set sql_mode = 'PIPES_AS_CONCAT'");
  await db.query("create function other.f() returns text deterministic return database() || ' ' || @@sql_mode");
  await db.query(
    "create procedure other.p() begin set sql_mode = 'ANSI_QUOTES'; select 1 / 0 into @x; do nothing; end",
  );
  await db.query("set sql_mode = ''");
  for (let round = 0; round < 2; round++) {
    expect(await outcomeOf(db.query('call other.p()'))).toBe(1054);
    const [row] = (await db.query('select other.f() as f, database() as d, @@sql_mode as m')).rows;
    expect(row).toEqual({ f: 'other PIPES_AS_CONCAT', d: 'test', m: '' });
  }
});

test('recursion reaches the deepest level that can be set, even while it waits', async () => {
  const db = await openDatabase({ max_sp_recursion_depth: 255 });
  await db.query(`create procedure down(n int, inout s int) begin
    declare exit handler for 1062 begin end;
    if n > 0 then begin set s = s + 1; call down(n - 1, s); end; else do sleep(0.001); end if; end`);
  await db.exec('set @s = 0; call down(255, @s)');
  expect(await firstValue(db, 'select @s')).toBe(255);
  expect(await outcomeOf(db.query('call down(256, @s)'))).toBe(1456);
});

test('a long chain of functions ends in an error, and the connection goes on', async () => {
  const db = await openDatabase();
  await db.query('create function f0() returns int deterministic return 0');
  for (let n = 1; n <= 300; n++)
    await db.query(`create function f${n}() returns int deterministic return f${n - 1}() + 1`);
  expect(await outcomeOf(db.query('select f300()'))).toBe(1436);
  expect(await firstValue(db, 'select f100()')).toBe(100);
});

test('KILL QUERY ends a loop that touches no table and handles every error', async () => {
  const db = await openDatabase();
  await db.query(`create function spin() returns int no sql begin
    declare continue handler for sqlexception begin end; loop set @turns = 1; end loop; return 1; end`);
  const other = await db.connect();
  const id = await firstValue(other, 'select connection_id()');
  const spinning = outcomeOf(other.query('select spin()'));
  while (
    (await firstValue(db, "select count(*) from information_schema.processlist where info = 'select spin()'")) === 0
  )
    await new Promise(setImmediate);
  await db.query(`kill query ${id}`);
  expect(await spinning).toBe(1317);
});
