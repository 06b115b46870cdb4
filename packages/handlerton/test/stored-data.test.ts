/** Encryption, compression and inspection, through SQL and on a real disk. */

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspectTablespace } from '@handlerton/innodb/internal';
import { open } from 'handlerton';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';

const MARKER = 'swordfish';
const numbers = (count) => `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})`;

let [folder, datadir, keyring, db] = [];
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'handlerton-test-'));
  [datadir, keyring] = [join(folder, 'data'), join(folder, 'keyring')];
});
afterEach(async () => {
  await db.close();
  rmSync(folder, { recursive: true });
});

async function reopen(variables = { keyring_file_data: keyring }, directory = datadir) {
  await db?.close();
  db = await open({ datadir: directory, variables: { innodb_buffer_pool_size: 512 * 1024, ...variables } });
}

const answerTo = async (sql) => Object.values((await db.query(sql)).rows[0])[0];

function filesWith(text, directory = datadir) {
  const paths = readdirSync(directory, { recursive: true }).filter((path) => statSync(join(directory, path)).isFile());
  return paths.filter((path) => readFileSync(join(directory, path)).includes(text)).sort();
}

/** The files as a kill would leave them. */
function killedCopy() {
  const copy = join(folder, 'killed');
  cpSync(datadir, copy, { recursive: true, filter: (path) => !/lock/.test(path) });
  return copy;
}

async function fill(options) {
  await db.exec(`
    create table t (id int primary key, name varchar(100), body longtext, key (name)) ${options};
    create table plain (id int primary key); insert into plain values (1);
    insert into t ${numbers(600)} select i, concat(md5(i), '${MARKER}'), repeat('${MARKER}', if(i = 1, 5000, 150)) from n;
    update t set name = concat(name, '!') where id % 2 = 0`);
}

describe('encryption', () => {
  it.each(["encryption = 'Y'", "encryption = 'Y' row_format = compressed"])(
    'leaves no plain text in any file, after a kill too: %s',
    async (options) => {
      await reopen();
      await fill(options);
      await db.exec('begin; delete from t where id > 100');
      const killed = killedCopy();
      expect(filesWith(MARKER, killed)).toEqual([]);
      await expect(open({ datadir: killed })).rejects.toThrow(/no keyring is set up/);
      await reopen(undefined, killed);
      expect(await answerTo(`select count(*) from t where body like '${MARKER}%' and name like '%${MARKER}%'`)).toBe(
        600,
      );
      await db.close();
      expect([...filesWith(MARKER, killed), ...filesWith(MARKER)]).toEqual([]);
    },
  );

  it('covers full-text indexes, partitions and the copy that ALTER TABLE makes', async () => {
    await reopen();
    await fill("encryption = 'Y' partition by hash (id) partitions 2");
    await db.exec(`
      create table words (id int primary key, body text, fulltext (body)) encryption = 'Y';
      insert into words select id, concat('a ${MARKER} ', name) from t;
      alter table t modify name varchar(90), add index (body(500))`);
    expect(await answerTo(`select count(*) from words where match (body) against ('${MARKER}')`)).toBe(600);
    expect(filesWith(MARKER)).toEqual([]);
    await db.close();
    expect(filesWith(MARKER)).toEqual([]);
  });

  it('is what hides the text', async () => {
    await reopen();
    await fill('');
    await db.exec('begin; delete from t where id > 100');
    expect(filesWith(MARKER)).toEqual(['innodb.doublewrite', 'innodb.redo', 'innodb.system', join('test', 't.ibd')]);
  });

  it('covers the files that a sort spills to', async () => {
    await reopen();
    await fill("encryption = 'Y'");
    await db.query('set sort_buffer_size = 32768');
    let rows = 0;
    for await (const { body } of db.iterate('select body from t, (select 1 union select 2) twice order by md5(id)')) {
      if (rows++ === 0)
        expect([filesWith('').some((path) => path.includes('spill')), filesWith(MARKER)]).toEqual([true, []]);
      expect(body.slice(0, MARKER.length)).toBe(MARKER);
    }
    expect(rows).toBe(1200);
  });

  it('names a missing or wrong key, serves the other tables, and damages nothing', async () => {
    await reopen({});
    await expect(db.query("create table t (id int) encryption = 'Y'")).rejects.toMatchObject({ errno: 3185 });
    await reopen();
    await fill("encryption = 'Y'");
    const wrong = join(folder, 'wrong');
    writeFileSync(wrong, readFileSync(keyring, 'utf8').replace(/"[^"]{43}="/g, `"${'A'.repeat(43)}="`));
    for (const [variables, cause] of [
      [{}, /no keyring is set up/],
      [{ keyring_file_data: join(folder, 'none') }, /which the keyring lacks/],
      [{ keyring_file_data: wrong }, /is not the key that/],
    ]) {
      await reopen(variables);
      await expect(db.query('select * from t')).rejects.toMatchObject({
        errno: 3185,
        message: expect.stringMatching(cause),
      });
      await expect(db.query("create table u (id int) encryption = 'Y'")).rejects.toMatchObject({ errno: 3185 });
      await db.query('update plain set id = id + 1');
    }
    await reopen();
    expect([await answerTo('select count(*) from t'), await answerTo('select id from plain')]).toEqual([600, 4]);
  });

  it('needs only the new master key after a rotation', async () => {
    await reopen();
    await fill("encryption = 'Y'");
    await db.query('alter instance rotate innodb master key');
    const { version, keys } = JSON.parse(readFileSync(keyring, 'utf8'));
    const masters = Object.keys(keys).filter((name) => !name.startsWith('binlog'));
    expect(masters).toHaveLength(2);
    writeFileSync(keyring, JSON.stringify({ version, keys: { ...keys, [masters[0]]: undefined } }));
    await reopen(undefined, killedCopy());
    expect(await answerTo('select count(*) from t')).toBe(600);
  });
});

it('shrinks a compressed table, and keeps it small when every row changes', async () => {
  await reopen();
  await fill('');
  await db.exec('create table z like t; alter table z key_block_size = 8; insert into z select * from t');
  for (let turn = 0; turn < 3; turn++) await db.query('update z set body = reverse(body)');
  await reopen();
  expect(await answerTo('select count(*) from t join z using (id, name) where z.body = reverse(t.body)')).toBe(600);
  const sizeOf = (name) => statSync(join(datadir, 'test', `${name}.ibd`)).size;
  expect(sizeOf('z')).toBeLessThan(sizeOf('t') / 4);
});

it('keeps tables in the system tablespace without innodb_file_per_table, and uses their pages again', async () => {
  await reopen({ innodb_file_per_table: false });
  const sizes = [];
  for (let turn = 0; turn < 3; turn++) {
    await db.exec('drop table if exists u, plain');
    await fill('');
    await db.query('rename table t to u');
    await reopen({ innodb_file_per_table: false });
    expect(await answerTo('select count(*) from u')).toBe(600);
    sizes.push(statSync(join(datadir, 'innodb.system')).size);
  }
  expect(filesWith('').filter((path) => path.endsWith('.ibd'))).toEqual([]);
  expect(sizes[2]).toBe(sizes[1]);
});

it('shows the bounds in the node pointers of an R-tree', async () => {
  await reopen();
  await db.exec(
    `create table t (p point not null, spatial (p)); insert into t ${numbers(900)} select point(i, -2) from n`,
  );
  await db.close();
  const bytes = readFileSync(join(datadir, 'test', 't.ibd'));
  const file = { size: () => bytes.length, read: (target, offset) => bytes.copy(target, 0, offset) };
  expect([...inspectTablespace(file, 't.ibd', { page: 5 })].join('\n')).toMatch(/bounds = \[\d+ -2, 900 -2\]/);
});

it('shows the tree of a file, and the meaning of the bytes of a record', async () => {
  await reopen();
  await db.exec(
    "create table t (id int primary key, name varchar(9), born date); insert into t values (7, 'Ada\\n', '1815-12-10')",
  );
  await db.close();
  const bytes = readFileSync(join(datadir, 'test', 't.ibd'));
  const file = { size: () => bytes.length, read: (target, offset) => bytes.copy(target, 0, offset) };
  const report = (options) => [...inspectTablespace(file, 't.ibd', options)].join('\n');
  expect(report()).toMatch(/Clustered index PRIMARY of test\.t\n {2}page 4 .* 0% +1 records +from \(7\)/);
  expect(report({ page: 4 })).toMatch(
    /80 00 00 07 +id = 7\n.*\n.*insert.*\n.*41 64 61 0a +name = 'Ada\\x0a'\n.*born = 1815-12-10/,
  );
  expect(() => report({ page: 99 })).toThrow(/no page 99/);
  bytes[4 * 16384 + 130] ^= 1;
  expect(() => report()).toThrow(/page 4 fails its checksum/);
});
