import { expect, test } from 'vitest';
import { nextWait, recordingEngine, startServer } from './fixture.ts';

async function twoEngines(overrides = {}) {
  const calls = [];
  const started = await startServer({ engines: [recordingEngine('a', calls), recordingEngine('b', calls, overrides)] });
  const run = started.connect();
  await run('create table ta (v int not null) engine = a; create table tb (v int not null) engine = b');
  calls.length = 0;
  return { ...started, run, calls };
}

test('a statement under autocommit is a transaction of only the engines that it uses', async () => {
  const { run, calls } = await twoEngines();
  await run('insert into ta values (1); select 1');
  expect(calls).toEqual(['a begin', 'a insert', 'a keep statement', 'a commit']);
});

test('a failed statement is undone, and its transaction goes on', async () => {
  const { run, calls } = await twoEngines();
  await expect(run('begin; insert into ta values (1), (null)')).rejects.toMatchObject({ errno: 1048 });
  expect(run.connection.inTransaction).toBe(true);
  await run('commit');
  expect(calls.slice(-2)).toEqual(['a undo statement', 'a commit']);
});

test('an engine that joined after a savepoint is rolled back whole', async () => {
  const { run, calls } = await twoEngines();
  await run('begin; insert into ta values (1); savepoint s; insert into tb values (1)');
  calls.length = 0;
  await run('rollback to s; commit');
  expect(calls).toEqual(['a rollback to savepoint', 'b rollback', 'a commit']);
});

test('a commit that fails rolls the other engines back, and frees the locks', async () => {
  const { run, calls, connect } = await twoEngines({ commit: () => Promise.reject(new Error('no room')) });
  await run('begin; insert into ta values (1); insert into tb values (1)');
  await expect(run('commit')).rejects.toMatchObject({
    errno: 1030,
    message: expect.stringMatching(/'b' failed in commit.*no room/),
  });
  expect(calls.at(-1)).toBe('a rollback');
  expect(run.connection.inTransaction).toBe(false);
  expect(await connect()('select * from performance_schema.metadata_locks')).toEqual([]);
});

test('metadata_locks shows who holds and who waits', async () => {
  const { server, run, connect } = await twoEngines();
  await run('begin; select * from ta');
  const waiting = nextWait(server);
  const dropping = connect()('drop table ta');
  await waiting;
  const locks = "select lock_type, lock_status from performance_schema.metadata_locks where object_name = 'ta'";
  expect(await run(locks)).toEqual([
    ['SHARED_READ', 'GRANTED'],
    ['EXCLUSIVE', 'PENDING'],
  ]);
  await run('commit');
  await dropping;
  expect(await run(locks)).toEqual([]);
});

test('a deadlock of named locks fails one call, and ends no transaction', async () => {
  const { server, run, connect } = await twoEngines();
  const other = connect();
  await run("begin; do get_lock('one', 0)");
  await other("do get_lock('two', 0)");
  const waiting = nextWait(server);
  const blocked = other("select get_lock('one', -1)");
  await waiting;
  await expect(run("do get_lock('two', -1)")).rejects.toMatchObject({ errno: 3058 });
  expect(run.connection.inTransaction).toBe(true);
  await run.connection.close();
  expect(await blocked).toEqual([[1]]);
});

test('super_read_only refuses changes', async () => {
  const { run } = await twoEngines();
  await run('set global super_read_only = on');
  await expect(run('insert into ta values (1)')).rejects.toMatchObject({ errno: 1290 });
  await expect(run('drop table ta')).rejects.toMatchObject({ errno: 1290 });
  expect(await run('select * from ta')).toEqual([]);
});
