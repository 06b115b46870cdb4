import { SqlError } from '@handlerton/core';
import { open } from 'handlerton';
import { describe, expect, onTestFinished, test } from 'vitest';

async function openWith(parts) {
  const db = await open({ plugins: [{ name: 'mine', start: () => parts }] });
  onTestFinished(() => db.close());
  return db;
}

/** A database with the table `t`, of an engine whose tables are `table`. */
async function withTable(table, columns = 'id int not null', engine = {}) {
  const db = await openWith({ engines: [{ name: 'MINE', open: () => table, ...engine }] });
  await db.query(`create table t (${columns}) engine = MINE`);
  return db;
}

const rowsOf = async (db, sql) => (await db.query(sql)).rows;
const fail = () => {
  throw new Error('boom');
};

describe('plain rows', () => {
  test.each([
    ['bigint', 2n ** 62n, '4611686018427387904'],
    ['tinyint', true, '1'],
    ['int', '42', '42'],
    ['float', 0.1, '0.1'],
    ['decimal(6,2)', 1.005, '1.01'],
    ['decimal(30,2)', '12345678901234567890.5', '12345678901234567890.50'],
    ['char(3)', 'a    ', 'a'],
    ['varbinary(3)', Buffer.from('abc'), 'abc'],
    ['date', new Date(2024, 1, 29, 23, 59), '2024-02-29'],
    ['datetime(3)', new Date(1969, 11, 31, 1, 2, 3, 45), '1969-12-31 01:02:03.045'],
    ['datetime', '2024-02-29T12:30', '2024-02-29 12:30:00'],
    ['timestamp null', '2024-02-29T12:00:00+02:00', '2024-02-29 10:00:00'],
    ['time(1)', '-100:02:03.45', '-100:02:03.4'],
    ["enum('small','large')", 'LARGE', 'large'],
    ["set('a','b','c')", ['c', 'a'], 'a,c'],
    ['json', { b: [1, null], a: 'x' }, '{"a": "x", "b": [1, null]}'],
    ['int', undefined, null],
  ])('a %s column takes %o', async (type, value, text) => {
    const db = await withTable({ scan: () => [{ V: value }] }, `v ${type}`);
    await db.query("set time_zone = '+00:00'");
    expect(await rowsOf(db, 'select cast(v as char) as v from t')).toEqual([{ v: text }]);
  });

  test.each([
    ['int', 'many', /must be a whole number from -2147483648 to 2147483647, not the string "many"/],
    ['tinyint', 128, /not the number 128/],
    ['int', 1.5, /not the number 1.5/],
    ['int not null', undefined, /not undefined/],
    ['double', Number.NaN, /a finite number/],
    ['decimal(3,1)', 100, /fits DECIMAL\(3,1\)/],
    ['varchar(2)', 'abc', /at most 2 characters/],
    ['text', {}, /not an object/],
    ['date', '2023-02-29', /a date such as/],
    ['datetime', Date.now(), /a Date, or text/],
    ["enum('a')", 'b', /one of 'a'/],
  ])('a %s column refuses %o', async (type, value, message) => {
    const db = await withTable({ scan: () => [[value]] }, `v ${type}`);
    const error = await db.query('select * from t').catch((caught) => caught);
    expect(error.message).toMatch(/^The engine 'MINE' failed in scan\(\) of table 'test.t': column 'v' /);
    expect(error.message).toMatch(message);
  });

  test('a scan may be a promise or an async generator, which is ended early by LIMIT', async () => {
    expect(
      await rowsOf(await withTable({ scan: async () => new Set([[1], [2]]) }), 'select sum(id) as n from t'),
    ).toEqual([{ n: '3' }]);
    let ended = false;
    const db = await withTable({
      async *scan() {
        try {
          for (let id = 0; ; id++) yield { id };
        } finally {
          ended = true;
        }
      },
    });
    expect(await rowsOf(db, 'select id from t where id > 5 limit 1')).toEqual([{ id: 6 }]);
    await expect.poll(() => ended).toBe(true);
  });

  test('a table of a read-only engine moves to another engine, and refuses every change', async () => {
    const db = await withTable({ scan: () => [[1], [2]] });
    for (const sql of [
      'insert into t values (3)',
      'update t set id = 0',
      'delete from t',
      'truncate t',
      'alter table t add v int',
    ]) {
      await expect(db.query(sql), sql).rejects.toMatchObject({ errno: 1031, message: expect.stringContaining('MINE') });
    }
    await db.exec('alter table t engine = InnoDB; insert into t values (3)');
    expect(await rowsOf(db, 'select count(*) as n from t')).toEqual([{ n: 3 }]);
    await expect(db.query('alter table t engine = MINE')).rejects.toMatchObject({ errno: 1031 });
  });

  test("an engine's tables are given its own transaction", async () => {
    const rows = [];
    class Pending {
      #rows = [];
      add = (row) => this.#rows.push(row);
      beginStatement() {}
      endStatement() {}
      commit() {
        rows.push(...this.#rows);
      }
      rollback() {}
    }
    const table = {
      scan: () => rows,
      insert: (row, { transaction }) => (transaction instanceof Pending ? transaction.add(row) : fail()),
    };
    const db = await withTable(table, undefined, { begin: () => new Pending() });
    await db.exec('begin; insert into t values (1); rollback; insert into t values (2)');
    expect(await rowsOf(db, 'select * from t')).toEqual([{ id: 2 }]);
  });
});

describe("an author's mistake names the engine and the method, and the server lives on", () => {
  const scan = () => [[1]];
  const select = 'select * from t';
  test.each([
    ['no table', undefined, select, /open\(\): it must give a table, not undefined/],
    ['no scan', {}, select, /open\(\): a table must have the method scan\(\)/],
    ['a scan that throws', { scan: fail }, select, /scan\(\) of table 'test.t': boom/],
    ['a scan that rejects', { scan: async () => fail() }, select, /scan\(\).*: boom/],
    ['a scan that gives nothing', { scan() {} }, select, /scan\(\).*an iterable or a cursor, not undefined/],
    ['a cursor without next', { scan: () => ({}) }, select, /scan\(\).*must have the method next\(\)/],
    [
      'a next that rejects with no error',
      { scan: () => ({ next: () => Promise.reject('no') }) },
      select,
      /next\(\).*: no/,
    ],
    [
      'a next that is an iterator',
      { scan: () => ({ next: () => ({ done: true }) }) },
      select,
      /next\(\).*not { done }/,
    ],
    ['rows that are numbers', { scan: () => [1] }, select, /a row must be an array or an object, not the number 1/],
    ['an insert that rejects', { scan, insert: async () => fail() }, 'insert into t values (1)', /insert\(\).*boom/],
    [
      'a conflict in no index',
      { scan, insert: () => ({ index: 3 }) },
      'insert into t values (1)',
      /insert\(\).*not the number 3/,
    ],
    ['update without fetch', { scan, update() {} }, select, /with update\(\) must also have the method fetch\(\)/],
    [
      'no positions',
      { scan, fetch() {}, delete() {} },
      'delete from t where id',
      /scan\(\).*a cursor with position\(\)/,
    ],
    ['async statistics', { scan, statistics: async () => fail() }, select, /statistics\(\).*must answer at once/],
    [
      'a count that is text',
      { scan, rowCount: () => '1' },
      'select count(*) from t',
      /rowCount\(\).*not the string "1"/,
    ],
    ['no traits of indexes', { scan, indexCursor() {} }, select, /open\(\).*must have `indexes`/],
  ])('%s', async (_, table, sql, message) => {
    const db = await openWith({ engines: [{ name: 'MINE', open: () => table }] });
    const error = await db.exec(`create table t (id int) engine = MINE; ${sql}`).catch((caught) => caught);
    expect(error).toMatchObject({ errno: 1030, message: expect.stringContaining("The engine 'MINE' failed in ") });
    expect(error.message).toMatch(message);
    await db.query('drop table if exists t');
    expect(await rowsOf(db, 'show tables')).toEqual([]);
  });

  test('a transaction without rollback', async () => {
    const begin = () => ({ beginStatement() {}, endStatement() {}, commit() {} });
    const reading = withTable({ scan }, undefined, { begin }).then((db) => db.query(select));
    await expect(reading).rejects.toThrow(
      /'MINE' failed in begin\(\): a transaction must have the method rollback\(\)/,
    );
  });

  test('a SqlError passes as it is', async () => {
    const db = await withTable({
      scan: () => Promise.reject(new SqlError(1114, 'ER_RECORD_FILE_FULL', 'HY000', 'Full')),
    });
    await expect(db.query(select)).rejects.toMatchObject({ errno: 1114, message: 'Full' });
  });

  test('an engine that never answers can be killed, and does not keep the database from closing', async () => {
    const db = await withTable({ scan: () => new Promise(() => {}) });
    const other = await db.connect();
    const [{ id }] = await rowsOf(other, 'select connection_id() as id');
    const stuck = other.query(select).catch((error) => error.errno);
    await db.query('kill query ?', [id]);
    expect(await stuck).toBe(1317);
    const stuckAgain = other.query(select).catch((error) => error.errno);
    await db.close();
    expect(await stuckAgain).toBe(1053);
  }, 5000);

  test.each([
    [{ name: 'MINE', open() {} }, /gives its engines from start\(\)/],
    [
      { name: 'p', start: () => ({ engines: [{ name: 'MINE' }] }) },
      /'p' could not start: The engine 'MINE' has no method open\(\)/,
    ],
    [{ name: 'p', start: () => ({ engines: [() => {}] }) }, /an object with a name, not a function/],
    [
      { name: 'p', start: () => ({ functions: [{ name: 'f', takes: ['int'], gives: 'text', compute() {} }] }) },
      /function 'f' must have/,
    ],
    [
      { name: 'p', start: () => ({ functions: [{ name: 'ABS', takes: [], gives: 'text', compute() {} }] }) },
      /abs\(\), which exists already/,
    ],
  ])('a plugin that cannot work is refused at the start (%#)', async (plugin, message) => {
    await expect(open({ plugins: [plugin] })).rejects.toThrow(message);
  });
});

describe('functions', () => {
  const define = (name, takes, gives, compute, more = {}) => ({ name, takes, gives, compute, ...more });

  test('convert their arguments, pass NULL on, and may wait', async () => {
    let calls = 0;
    const db = await openWith({
      functions: [
        define('twice', ['text', 'integer'], 'text', (text, n) => `${text}${2 * n}`, { deterministic: true }),
        define('later', ['double'], 'double', async (n) => n + 0.5),
        define('tick', [], 'integer', () => ++calls),
        define('is_missing', ['bytes'], 'integer', (bytes) => bytes === null, { acceptsNull: true }),
      ],
    });
    const sql = `select TWICE(7, '4') as a, twice(null, 1) as b, later(n) as c, tick() as d, is_missing(null) as e
      from (select 1 as n union all select 2) as numbers where later(n) > 1`;
    expect(await rowsOf(db, sql)).toEqual([
      { a: '78', b: null, c: 1.5, d: 1, e: 1 },
      { a: '78', b: null, c: 2.5, d: 2, e: 1 },
    ]);
    await expect(db.query('select twice(1)')).rejects.toMatchObject({ errno: 1582 });
    await expect((await openWith({})).query('select tick()')).rejects.toMatchObject({ errno: 1305 });
  });

  test.each([
    [fail, /boom/],
    [async () => fail(), /boom/],
    [() => 'one', /must give a whole number/],
    [() => Promise.resolve(1), /must be an async function/],
  ])('a failure names the function and its plugin (%#)', async (compute, message) => {
    const db = await openWith({ functions: [define('f', [], 'integer', compute)] });
    await expect(db.query('select f()')).rejects.toThrow(/^The function f\(\) of the plugin 'mine' failed/);
    await expect(db.query('select f()')).rejects.toThrow(message);
  });
});

test('SHOW ENGINES and SHOW PLUGINS list what a plugin adds', async () => {
  const db = await withTable({ scan: () => [] }, undefined, { description: 'My own' });
  expect(await rowsOf(db, 'show engines')).toContainEqual(
    expect.objectContaining({ Engine: 'MINE', Comment: 'My own', Transactions: 'NO' }),
  );
  expect((await rowsOf(db, 'show plugins')).map(({ Name }) => Name.toLowerCase())).toContain('mine');
});
