import { SimulatedDisk } from '@handlerton/core/testing';
import { expect, test } from 'vitest';
import { rowsOf, start } from './fixture.ts';

async function take(count, changes) {
  const taken = [];
  for await (const change of changes) if (taken.push(change) === count) break;
  return taken;
}

test('committed changes come in order, with the columns and values that a query gave at the time', async () => {
  const db = await start();
  await db.exec(
    "create table t (id bigint unsigned primary key, v decimal(5, 2), e enum('é'), j json, at timestamp(3))",
  );
  const changes = db.changes();
  await db.exec(`begin; insert into t (id) values (9); rollback;
    insert into t values (18446744073709551615, 1.5, 'é', '{"a": [1]}', '2020-01-02 03:04:05.678')`);
  const [row] = (await db.query('select * from t')).rows;
  await db.exec('begin; update t set v = 2; delete from t; commit; alter table t drop j');
  expect(await take(4, changes)).toMatchObject([
    { type: 'insert', database: 'test', table: 't', after: row, endsTransaction: true },
    { type: 'update', before: row, after: { ...row, v: '2.00' }, endsTransaction: false },
    { type: 'delete', before: { ...row, v: '2.00' }, endsTransaction: true },
    { type: 'statement', sql: 'alter table t drop j' },
  ]);
});

test('a stream goes on after any change, across files and a restart', async () => {
  const vfs = new SimulatedDisk();
  const first = await start({}, { vfs });
  await first.exec('create table t (id int); insert into t values (1), (2), (3); flush logs; insert into t values (4)');
  const all = await take(5, first.changes({ from: 'binlog.000001:4' }));
  await first.close();
  const db = await start({}, { vfs });
  await db.query('insert into t values (5)');
  for (const [i, { position }] of all.entries()) {
    const rest = await take(5 - i, db.changes({ from: position }));
    expect(rest.map(({ after }) => after.id)).toEqual([1, 2, 3, 4, 5].slice(i));
  }
});

test('a stream waits for changes, keeps its file from a purge, and ends on its signal or with the database', async () => {
  const [db, stop] = [await start(), new AbortController()];
  const [stopped, kept] = [db.changes({ signal: stop.signal }), db.changes()];
  const first = kept.next();
  await db.exec('create table t (id int); flush logs');
  expect((await first).value.type).toBe('statement');
  await db.query("purge binary logs to 'binlog.000002'");
  expect(await rowsOf(db, 'show warnings')).toEqual([['Warning', 1867, expect.any(String)]]);
  await stopped.next();
  const ends = [stopped.next(), kept.next()];
  stop.abort();
  expect(await ends[0]).toMatchObject({ done: true });
  await db.close();
  expect(await ends[1]).toMatchObject({ done: true });
});

test.each([
  ['nonsense', /not a position/],
  ['binlog.000007:4', /purged/],
  ['binlog.000001:5', /no whole event/],
  ['binlog.000001:99999', /outside/],
])('the position %s is refused', async (from, message) => {
  await expect((await start()).changes({ from }).next()).rejects.toThrow(message);
});
