import { MemoryVfs } from '@handlerton/core/parts';
import { SimulatedDisk } from '@handlerton/core/testing';
import { expect, test } from 'vitest';
import { ENGINES, pathsIn, start } from './servers.ts';

const quoted = (name) => `\`${name.replaceAll('`', '``')}\``;

const DEFINITIONS = `
  create table parent (id bigint unsigned primary key default 18446744073709551615) comment 'it''s */ here';
  create table child (
    id int auto_increment primary key,
    parent bigint unsigned,
    price decimal(30, 2) not null default 1234567890123456789012.5,
    raw varbinary(4) default x'ff00',
    seen datetime(3) default '2020-01-02 03:04:05.678' on update now(3),
    label varchar(20) charset latin1 default (concat('a\\\\', id2)) invisible,
    id2 int default -1,
    twice int as (id2 * 2) stored,
    foreign key (parent) references parent (id) on delete cascade,
    check (label not in ('x', "y") and price between 0 and 1e25),
    key ((lower(label)), price desc), unique (raw(2))
  ) auto_increment = 7 row_format = compact;
  create table ranged (day date, n int) partition by range (year(day)) subpartition by linear key (n) subpartitions 2
    (partition old values less than (2020) comment 'past', partition \`a b\` values less than maxvalue);
  create table listed (s varchar(3), b binary(1)) partition by list columns (s, b)
    (partition p values in (('it''', x'00'), (null, x'ff')));
  create table keyed (id int primary key) engine = MyISAM partition by key () partitions 3`;
const TABLES = ['parent', 'child', 'ranged', 'listed', 'keyed'];

const definitionsIn = (run) => run(TABLES.map((table) => `show create table ${table}`).join(';'));

test('definitions survive a restart, and SHOW CREATE TABLE makes them again', async () => {
  const disk = new SimulatedDisk();
  const first = await start(disk);
  await first.run(DEFINITIONS);
  await first.run(
    "insert into ranged values ('2019-01-01', 1), ('2021-01-01', 2); create temporary table gone (n int)",
  );
  const definitions = await definitionsIn(first.run);
  const survivor = disk.afterPowerCut();
  await first.server.stop().catch(() => {});

  const { server, run } = await start(survivor);
  expect(await definitionsIn(run)).toEqual(definitions);
  expect(await run('select n from ranged partition (old)')).toEqual([[1]]);
  await expect(run('insert into child (parent) values (5)')).rejects.toMatchObject({ errno: 1452 });
  expect(pathsIn(survivor).filter((path) => path.startsWith('#temporary'))).toEqual([]);

  await run(`create database again; use again; ${definitions.map(([, text]) => text).join(';')}`);
  expect(await definitionsIn(run)).toEqual(definitions);
  await server.stop();
});

test.each(ENGINES)('no name leads out of its folder or onto the files of another, in %s', async (engine) => {
  const long = '日'.repeat(63);
  const names = [
    '..',
    '../x',
    '/x',
    'a/b',
    'a\\b',
    'C:x',
    '.',
    'nul',
    'T',
    't',
    't#p#p0',
    '#sql-9',
    '@002e',
    '__proto__',
    '`',
    `${long}a`,
    `${long}b`,
  ];
  const vfs = new MemoryVfs();
  const { server, run } = await start(vfs, { default_storage_engine: engine });
  const before = pathsIn(vfs);
  for (const [n, name] of names.map(quoted).entries()) {
    await run(
      `create database ${name}; create table ${name}.${name} select ${n} as n; create table test.${name} select ${n} as n`,
    );
  }
  await run(
    `alter table t partition by hash (n) (${names.filter((name) => name !== 'T').map((name) => `partition ${quoted(name)}`)})`,
  );

  for (const path of pathsIn(vfs).filter((each) => !before.includes(each))) {
    expect(path).toMatch(/^[\w@~]{1,200}(\/[\w@~#]{1,200}\.\w+)?$/);
  }
  const folded = pathsIn(vfs).map((path) => path.toLowerCase());
  expect(new Set(folded).size).toBe(folded.length);
  for (const [n, name] of names.map(quoted).entries()) {
    expect(await run(`select n from ${name}.${name} union all select n from test.${name}`)).toEqual([[n], [n]]);
    await run(`drop database ${name}; drop table test.${name}`);
  }
  expect(pathsIn(vfs).filter((path) => !before.includes(path) && path !== 'test')).toEqual([]);
  await server.stop();
});
