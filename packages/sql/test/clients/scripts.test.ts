import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ScriptError } from '@handlerton/sql';
import { expect, test } from 'vitest';
import { bytesOf, firstValue, openDatabase, scratchFolder } from './fixture.ts';

const SCRIPT = `/*M!999999\\- enable the sandbox mode */
-- a comment; with 'a quote
/*!40101 SET @saved = 1 */;
create table \`a;b\` (v text); # another
delimiter $$
insert into \`a;b\` values ('é;\\'$$'), ("two
lines") /* $$ */ $$
DELIMITER ;
use test
insert into \`a;b\` values ('😀')\\g
select v from \`a;b\``;
const VALUES = ["é;'$$", 'two\nlines', '😀'];

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED = {
  'UTF-8': Buffer.from(SCRIPT),
  'UTF-8 with a BOM': Buffer.from(`\ufeff${SCRIPT};\n`),
  CRLF: Buffer.from(SCRIPT.replaceAll('\n', '\r\n')),
  'UTF-16 from PowerShell': utf16(`\ufeff${SCRIPT.replaceAll('\n', '\r\n')};\r\n`),
  'UTF-16 without a BOM': utf16(SCRIPT),
  'big-endian UTF-16': utf16(`\ufeff${SCRIPT}`).swap16(),
};

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

test.each(Object.keys(SAVED))('a script in %s reads the same, however it is cut into chunks', async (form) => {
  const db = await openDatabase();
  for (const script of [SAVED[form], ...[1, 2, 3, 7].map((size) => inChunks(SAVED[form], size))]) {
    expect((await db.exec(script)).rows.map(({ v }) => v)).toEqual(VALUES);
    await db.query('drop table `a;b`');
  }
});

test('SET NAMES and sql_mode change how the rest is read', async () => {
  const db = await openDatabase();
  const latin1 = bytesOf("set names latin1; select convert('", [0xe9], "' using utf8mb4) as v");
  expect((await db.exec(latin1)).rows).toEqual([{ v: 'é' }]);
  expect((await db.exec("set sql_mode = 'NO_BACKSLASH_ESCAPES'; do '\\'; select ';' as v")).rows).toEqual([{ v: ';' }]);
});

test('binary data in a dump is kept, and other bytes that cannot be decoded name their line', async () => {
  const db = await openDatabase();
  await db.exec(bytesOf("create table t (b blob, s text);\ninsert into t values ('", [0xff, 13, 0xc3], "', 'é')"));
  expect((await db.query('select * from t')).rows).toEqual([{ b: Buffer.of(0xff, 13, 0xc3), s: 'é' }]);
  const failure = db.exec(bytesOf("do 1;\ninsert into t values\n('', 'caf", [0xe9], "')"));
  await expect(failure).rejects.toMatchObject({ errno: 1300, line: 3, message: expect.stringContaining('0xE9') });
});

test('a dump may give defaults as MariaDB writes them, and other statements may not', async () => {
  const db = await openDatabase();
  const create =
    "create table t (a text DEFAULT 'x' COMMENT 'c', b char(3) NOT NULL DEFAULT concat('a','b'), c blob DEFAULT NULL)";
  await expect(db.exec(create)).rejects.toMatchObject({ errno: 1064 });
  await db.exec(
    `/*!40101 SET SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */; ${create}; set sql_mode = default; insert into t values ()`,
  );
  expect((await db.query('table t')).rows).toEqual([{ a: 'x', b: 'ab', c: null }]);
});

test('a failure names the file and the line, and stops the script', async () => {
  const db = await openDatabase();
  const folder = scratchFolder();
  const [outer, inner] = [join(folder, 'outer.sql'), join(folder, 'inner one.sql')];
  writeFileSync(outer, 'set @a = 1;\nsource inner one.sql\nset @a = 3;');
  writeFileSync(inner, 'set @a = 2;\n\n/* one\ntwo */ select\nnothing;');
  const error = await db.exec(`source ${outer};`).catch((failure) => failure);
  expect(error).toBeInstanceOf(ScriptError);
  expect(error).toMatchObject({ errno: 1054, file: inner, line: 4 });
  expect(await firstValue(db, 'select @a')).toBe(2);
  writeFileSync(inner, `source ${inner}`);
  await expect(db.exec(`source ${inner}`)).rejects.toThrow('nested more than 16 deep');
  await expect(db.exec(`source ${inner}.gone`)).rejects.toThrow('there is no such file');
});

test.each(["select 'a", 'select 1; /* a', 'delimiter', '-- old Mac\rdo 1;', 'do 1 # a\r+ 1;', 'delimiter //\rdo 1//'])(
  '%j is an error',
  async (script) => {
    await expect((await openDatabase()).exec(script)).rejects.toMatchObject({ errno: 1064, line: 1 });
  },
);

test('each statement runs before the next chunk is asked for', async () => {
  const db = await openDatabase();
  const other = await db.connect();
  const counts = [];
  await db.query('create table t (a int)');
  await db.exec(
    (async function* () {
      for (let i = 0; i < 3; i++) {
        yield 'insert into t values (1);\n';
        counts.push(await firstValue(other, 'select count(*) from t'));
      }
    })(),
  );
  expect(counts).toEqual([1, 2, 3]);
});
