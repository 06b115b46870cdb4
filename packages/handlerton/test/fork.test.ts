import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { open } from 'handlerton';
import { expect, onTestFinished, test, vi } from 'vitest';

const ENGINES = ['InnoDB', 'MyISAM', 'MEMORY'];

async function seeded(options = {}) {
  const db = await open(options);
  onTestFinished(() => db.close());
  for (const engine of ENGINES) {
    await db.exec(`create table ${engine} (id int auto_increment primary key, name varchar(9), key (name)) engine=${engine};
      insert into ${engine} (name) values ('ash'), ('elm'), ('oak'); delete from ${engine} where id = 3`);
  }
  return db;
}

async function forkOf(db) {
  const fork = await db.fork();
  onTestFinished(() => fork.close());
  return fork;
}

async function contents(db, table) {
  const { rows } = await db.query("select concat(id, name) as row1 from ?? where name > '' order by id", [table]);
  return rows.map(({ row1 }) => row1).join(' ');
}

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'handlerton-fork-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

test.each(['memory', 'a datadir'])('a fork of a database in %s goes its own way, on every engine', async (where) => {
  const warn = vi.spyOn(console, 'warn');
  onTestFinished(() => warn.mockRestore());
  const db = await seeded(where === 'memory' ? {} : { datadir: folder() });
  const fork = await forkOf(db);
  for (const engine of ENGINES) {
    await db.exec(`update ${engine} set name = 'yew' where id = 1; insert into ${engine} (name) values ('fir')`);
    await fork.exec(`delete from ${engine} where id = 2; insert into ${engine} (name) values ('box')`);
    expect(await contents(db, engine)).toBe('1yew 2elm 4fir');
    expect(await contents(fork, engine)).toBe('1ash 4box');
  }
  await db.close();
  await fork.exec('drop table MEMORY; create table later (id int primary key); insert into later values (7)');
  const second = await forkOf(fork);
  expect((await second.query('select * from later')).rows).toEqual([{ id: 7 }]);
  expect(await contents(second, 'MyISAM')).toBe('1ash 4box');
  await expect(contents(second, 'MEMORY')).rejects.toMatchObject({ errno: 1146 });
  expect(warn).not.toHaveBeenCalled();
});

test('a fork has what was committed, and neither open transactions nor temporary tables', async () => {
  const db = await seeded();
  const other = await db.connect();
  await other.exec(`create temporary table scratch (id int); insert into scratch values (1);
    begin; insert into scratch values (2); update InnoDB set name = 'new'; insert into InnoDB values (9, 'fir')`);
  const fork = await forkOf(db);
  await other.query('commit');
  expect(await contents(fork, 'InnoDB')).toBe('1ash 2elm');
  expect(await contents(db, 'InnoDB')).toBe('1new 2new 9fir');
  expect((await fork.query("update InnoDB set name = 'own'")).affectedRows).toBe(2);
  await expect(fork.query('select * from scratch')).rejects.toMatchObject({ errno: 1146 });
});

test('a fork has the accounts, the variables and the current database', async () => {
  const db = await seeded({ variables: { max_connections: 20 } });
  await db.exec(
    "create database shop; use shop; create user ann; set global key_buffer_size = 65536, session sql_mode = ''",
  );
  const fork = await forkOf(db);
  const { rows } = await fork.query(
    'select database() as db, @@max_connections as most, @@key_buffer_size as size, @@sql_mode as mode',
  );
  expect(rows).toEqual([{ db: 'shop', most: 20, size: 65536, mode: '' }]);
  await expect(fork.query('create user ann')).rejects.toMatchObject({ errno: 1396 });
});

test('a fork comes after the calls that were made before it, and a closed database has none', async () => {
  const db = await seeded();
  const [, fork] = await Promise.all([db.exec("do sleep(0.01); insert into InnoDB values (9, 'fir')"), forkOf(db)]);
  expect(await contents(fork, 'InnoDB')).toBe('1ash 2elm 9fir');
  await db.close();
  await expect(db.fork()).rejects.toThrow(/shutdown|closed|stopped/i);
});

test('a fork that is closed can be collected', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const containers = [];
  const spy = { name: 'spy', start: (services) => void containers.push(new WeakRef(services)) };
  const db = await seeded({ plugins: [spy] });
  for (let count = 0; count < 20; count++) {
    const fork = await db.fork();
    for (const engine of ENGINES) await fork.query(`update ${engine} set name = 'yew'`);
    await fork.close();
  }
  await new Promise((resolve) => setTimeout(resolve));
  collect();
  expect(containers).toHaveLength(21);
  // The last one may still be in a register.
  expect(containers.slice(1, -1).filter((each) => each.deref()).length).toBe(0);
});
