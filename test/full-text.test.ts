// Random changes, rollbacks and power cuts. After each, every search must find what a look at the rows themselves finds.
import { SimulatedDisk } from '@handlerton/core/testing';
import { innodb } from '@handlerton/innodb';
import { myisam } from '@handlerton/myisam';
import { expect, test } from 'vitest';
import { openOnDisk } from '../packages/sql/test/server/on-disk.ts';

const WORDS = ['amber', 'ambush', 'birch', 'Cedar', 'cédar', 'delta', 'ember', 'fjord', 'the', 'of'];
const KEYS = { 'an integer key': 'id int primary key', 'a text key': 'id varchar(9) primary key', 'no key': 'id int' };
const SEARCHES = {
  '+amber -birch': (text) => / amber /.test(text) && !/ birch /.test(text),
  'amb* CEDAR': (text) => / (amb\w+|cedar|cédar) /i.test(text),
  '"delta ember"': (text) => text.includes(' delta ember '),
  '"fjord of birch"': (text) => text.includes(' fjord of birch '),
};

function randomOf(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

function changeOf(random) {
  const length = random(25) === 0 ? 4000 : random(12);
  const text = `'${Array.from({ length }, () => WORDS[random(WORDS.length)]).join(' ')}'`;
  const [id, other] = [random(30), random(30)];
  return [
    `insert ignore into t values ('${id}', ${text}), ('${other}', null)`,
    `insert ignore into t values ('${id}', ${text})`,
    `update t set body = ${text} where id = '${id}'`,
    `update t set body = concat(body, ' ember') where id = '${id}'`,
    `update ignore t set id = '${other}' where id = '${id}'`,
    `delete from t where id = '${id}'`,
  ][random(6)];
}

async function verify(db) {
  expect((await db.query('check table t')).rows.at(-1).Msg_text).toBe('OK');
  const all = (await db.query('select id, body from t')).rows;
  const sorted = (rows) => rows.map(({ id, body }) => `${id} ${body}`).sort();
  let found = 0;
  for (const [query, holds] of Object.entries(SEARCHES)) {
    const { rows } = await db.query('select id, body from t where match (body) against (? in boolean mode)', [query]);
    expect(sorted(rows), query).toEqual(sorted(all.filter(({ body }) => holds(` ${body} `))));
    found += rows.length;
  }
  return found;
}

test.each([...Object.keys(KEYS).map((key) => ['InnoDB', key]), ['MyISAM', 'an integer key']])(
  'a full-text index follows its rows, in %s with %s',
  async (engine, key) => {
    const random = randomOf(key.length);
    const open = (vfs) => openOnDisk(vfs, [innodb(), myisam()]);
    let disk = new SimulatedDisk({ seed: key.length });
    let db = await open(disk);
    await db.query(`create table t (${KEYS[key]}, body text, fulltext (body)) engine = ${engine}`);
    let found = 0;
    for (let life = 0; life < 4; life++) {
      for (let round = 0; round < 8; round++) {
        await db.query('begin');
        for (let step = 0; step < 6; step++) await db.query(changeOf(random));
        await db.query(random(3) === 0 ? 'rollback' : 'commit');
      }
      found += await verify(db);
      disk.cutAfter(random(30));
      const work = async () => {
        for (let step = 0; step < 40; step++) await db.query(step % 8 === 0 ? 'begin' : changeOf(random));
      };
      await work().catch((error) => expect(disk.isCut, error.message).toBe(true));
      disk.cutAfter(0);
      await db.close().catch(() => {});
      disk = disk.afterPowerCut();
      db = await open(disk);
      found += await verify(db);
    }
    await db.query('drop table t');
    expect(disk.list('test')).toEqual([]);
    await db.close();
    expect(found).toBeGreaterThan(40);
  },
);

test('an index keeps the rules that it was made with', async () => {
  const vfs = new SimulatedDisk({ seed: 1 });
  const first = await openOnDisk(vfs, [innodb()], { innodb_ft_min_token_size: 2 });
  await first.exec("create table t (id int, s text, fulltext (s)); insert into t values (1, 'ox')");
  await first.close();
  const db = await openOnDisk(vfs, [innodb()]);
  const count = async () => (await db.query("select * from t where match (s) against ('ox')")).rows.length;
  await db.exec("alter table t add key (id); insert into t values (2, 'ox')");
  expect(await count()).toBe(2);
  await db.query('alter table t drop index s, add fulltext (s)');
  expect(await count()).toBe(0);
  await db.close();
});
