import { expect, test } from 'vitest';
import { firstValue, openDatabase, outcomeOf } from './fixture.ts';

const repeated = (count, term, separator) => Array.from({ length: count }, (_, i) => term(i)).join(separator);

test('an INSERT of 100,000 rows, an IN list of 100,000 values and 10,000 ORs work', async () => {
  const db = await openDatabase();
  await db.query('create table t (id int primary key)');
  const count = (condition) => firstValue(db, `select count(*) from t where ${condition}`);
  expect((await db.query(`insert into t values ${repeated(100_000, (i) => `(${i})`, ',')}`)).affectedRows).toBe(
    100_000,
  );
  expect(await count(`id in (${repeated(100_000, (i) => 2 * i, ',')})`)).toBe(50_000);
  expect(await count(repeated(10_000, (i) => `id = ${20 * i}`, ' or '))).toBe(5000);
});

test.each([
  ['nested functions', (n) => `select ${'abs('.repeat(n)}1${')'.repeat(n)}`, 250, 260, 1436],
  ['nested subqueries', (n) => `select ${'(select '.repeat(n)}1${')'.repeat(n)}`, 120, 130, 1436],
  ['terms of a sum', (n) => `select ${repeated(n, () => 'a', ' + ')} from (select rand() as a) t`, 500, 100_000, 1436],
  ['levels of JSON', (n) => `select json_depth('${'['.repeat(n)}${']'.repeat(n)}')`, 100, 101, 3157],
  [
    'rounds of recursion',
    (n) => `with recursive c (n) as (select 1 union all select n + 1 from c where n < ${n}) table c`,
    1000,
    1002,
    3636,
  ],
  ['parameters', (n) => `prepare p from 'do ${repeated(n, () => '?', ',')}'`, 65_535, 65_536, 1390],
])('%s work up to their limit, and are refused beyond it', async (_, statement, within, beyond, errno) => {
  const db = await openDatabase();
  expect([await outcomeOf(db.query(statement(beyond))), await outcomeOf(db.query(statement(within)))]).toEqual([
    errno,
    'ok',
  ]);
});

test('a bulk INSERT stores and remarks on each literal as a short one does', async () => {
  const db = await openDatabase();
  const literals = [
    '1',
    '300',
    '1.25',
    '999.99',
    '1.255',
    'null',
    "'7'",
    "'2024-02-29'",
    "'a long text'",
    '-3',
    '-1.50',
    '-0',
    ' 2.',
    '1e2',
    '0x37',
    '1 + 2',
    "'1' '2'",
    "'\\''''",
    '/*! 4*/',
    'nullif(1, 2)',
    '1234567890123456789',
    "-'2'",
    '20240229',
  ];
  const types = ['tinyint', 'decimal(4, 2)', 'varchar(4)', 'date', "enum('7') not null", 'float', 'binary(2)', 'time'];
  const values = [...literals, ...literals].map((literal) => `(${types.map(() => literal)})`);
  const outcome = async (padding) => {
    await db.exec(`drop table if exists t; create table t (${types.map((type, i) => `c${i} ${type}`)})`);
    await db.query(`insert ignore t values ${padding}${values}`);
    return [(await db.query('show warnings')).rows, (await db.query('select * from t')).rows];
  };
  const short = await outcome('');
  expect(short[0].length).toBeGreaterThan(50);
  expect(await outcome(' '.repeat(100_000))).toEqual(short);
});

test.each([
  'do benchmark(9, 1)',
  "do weight_string('a' as char(4))",
  "do extractvalue('<a/>', 'a')",
  "do updatexml('<a/>', 'a', '')",
  "set sql_mode = 'PAD_CHAR_TO_FULL_LENGTH'",
  'shutdown',
])('%s is refused as not supported', async (sql) => {
  expect(await outcomeOf((await openDatabase()).query(sql))).toBe(1235);
});
