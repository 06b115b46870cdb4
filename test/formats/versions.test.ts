import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'handlerton';
import mysql from 'mysql2/promise';
import { afterAll, describe, expect, test } from 'vitest';

describe('the datadir of format version 1', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'handlerton-format-'));
  execFileSync('tar', ['xzf', join(import.meta.dirname, 'version-1.tar.gz'), '-C', folder]);
  const stored = await open({
    datadir: join(folder, 'data'),
    variables: { keyring_file_data: join(folder, 'keyring') },
  });
  await stored.exec("set time_zone = '+00:00'");
  // The same statements, run today.
  const fresh = await open({ variables: { keyring_file_data: join(folder, 'keyring') } });
  await fresh.exec(readFileSync(join(import.meta.dirname, 'version-1.sql')));
  afterAll(async () => {
    await Promise.all([stored.close(), fresh.close()]);
    rmSync(folder, { recursive: true });
  });

  const rowsOf = async (db, sql: string) => (await db.query(sql)).rows.map(Object.values);
  const tables = (await rowsOf(fresh, 'show tables')).flat();

  test('has MyISAM tables that were flushed, and need no repair', async () => {
    await stored.query('select * from heap, fixed, heap_places limit 1');
    expect(await rowsOf(stored, 'show warnings')).toEqual([]);
  });

  test.each(tables)('has the definition and every row of %s, and sound indexes', async (table) => {
    for (const sql of [`show create table ${table}`, `select * from ${table} order by 1`])
      expect(await rowsOf(stored, sql)).toEqual(await rowsOf(fresh, sql));
    const verdict = table === 'scratch' ? ['note', expect.any(String)] : ['status', 'OK'];
    expect((await rowsOf(stored, `check table ${table}`)).map((row) => row.slice(2))).toEqual([verdict]);
  });

  test.each([
    [
      "select huge, exact, length(body), doc ->> '$.a[3]' from kinds where name = 'strasse 😀'",
      [[2n ** 64n - 1n, '-12345678901234567890.0123456789', 40_000, 'é']],
    ],
    ["select id from heap where general = 'angstrom'", [[1]]],
    ['select count(*), min(square), max(late) from numbers', [[899, -100, 7]]],
    ['select word from secret where id = 51', [['only in the redo log']]],
    ['select square from parts where id = 17', [[289]]],
    [
      "select name from named where name in ('ada', 'edouard', '北京', 'GRACE') order by 1",
      [['Ada'], ['Édouard'], ['Grace'], ['北京']],
    ],
    ...['places', 'heap_places'].flatMap((table) => [
      [`select id from ${table} where match (note) against ('market' in boolean mode)`, [[2]]],
      [
        `select id from ${table} force index (spot) where mbrcontains(st_makeenvelope(point(0, 0), point(5, 5)), spot)`,
        [[1]],
      ],
    ]),
    ['select doubled(21)', [[42]]],
    ['show triggers where `trigger` = "kept"', [expect.arrayContaining(['kept', 'DELETE', 'children'])]],
    [
      "select routine_name from information_schema.routines where routine_schema = 'test' order by 1",
      [['counted'], ['doubled']],
    ],
  ])('answers %s', async (sql, expected) => {
    expect(await rowsOf(stored, sql)).toEqual(expected);
  });

  test('lets its accounts in, with their privileges and no others', async () => {
    const logIn = (user: string, password: string) =>
      mysql.createConnection({
        user,
        password,
        database: 'test',
        stream: stored.stream,
        allowPublicKeyRetrieval: true,
      });
    await expect(logIn('reader', 'wrong')).rejects.toMatchObject({ errno: 1045 });
    const [reader, old] = [await logIn('reader', 'a password'), await logIn('old', 'another')];
    expect((await reader.query('select count(*) as n from evens'))[0]).toEqual([{ n: 449 }]);
    await expect(reader.query('select * from numbers')).rejects.toMatchObject({ errno: 1142 });
    expect((await old.query('select count(*) as n from fixed'))[0]).toEqual([{ n: 800 }]);
    await Promise.all([reader.end(), old.end()]);
  });

  test('has every committed change in its binlog', async () => {
    const [[firstLog]] = await rowsOf(stored, 'show binary logs');
    const counts = {};
    for await (const { type, table, after } of stored.changes({ from: `${firstLog}:4` })) {
      if (table === 'numbers') counts[type] = (counts[type] ?? 0) + 1;
      if (after?.word === 'only in the redo log') break;
    }
    expect(counts).toEqual({ insert: 900, update: 10, delete: 1 });
  });

  test('goes on from where it was', async () => {
    expect((await stored.query('insert into kinds () values ()')).insertId).toBe(4);
    await stored.query('delete from children where id = 2');
    expect(await rowsOf(stored, 'select count(*) from keyless')).toEqual([[4]]);
  });
});
