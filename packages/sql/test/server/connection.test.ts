import { expect, test, vi } from 'vitest';
import { nextWait, recordingEngine, startServer } from './fixture.ts';

const ENDLESS = 'with recursive n (i) as (select 1 union all select i + 1 from n) select count(*) from n';
const UNBOUNDED = { variables: { cte_max_recursion_depth: 2 ** 32 - 1 } };
const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

test('statements of one text run in turn, each under the mode that the last one left', async () => {
  const run = (await startServer()).connect();
  expect(await run("select 1 || 0; set sql_mode = 'PIPES_AS_CONCAT'; select 1 || 0;")).toEqual([[1], ['10']]);
  await expect(run('set @a = 1; selec; set @a = 2')).rejects.toMatchObject({ errno: 1064 });
  expect(await run('select @a')).toEqual([[1]]);
  await expect(run('  ')).rejects.toMatchObject({ errno: 1065 });
});

test('a second statement is a syntax error unless several are allowed, and neither runs', async () => {
  const run = (await startServer()).connect();
  const both = async () => run.connection.query('set @a = 1; set @a = 2', { end() {} }, false);
  await expect(both()).rejects.toMatchObject({ errno: 1064 });
  expect(await run('select @a')).toEqual([[null]]);
});

test("an exact engine's exception is reported and logged, and the connection goes on", async () => {
  const cause = new TypeError('oops');
  const recurse = () => recurse() + 1;
  const scan = vi.fn(recurse).mockImplementationOnce(() => {
    throw cause;
  });
  const { connect, logged } = await startServer({
    engines: [{ ...recordingEngine('Faulty'), traits: { exact: true }, open: () => ({ scan }) }],
  });
  const run = connect();
  await run('create table t (v int)');
  await expect(run('select * from t')).rejects.toMatchObject({ errno: 1105, cause });
  expect(logged).toEqual([expect.stringContaining('oops')]);
  await expect(run('select * from t')).rejects.toMatchObject({ errno: 1436 });
  expect(await run('drop table t; select 1')).toEqual([[1]]);
});

test('KILL QUERY ends a running statement and a sleep, and not the next statement', async () => {
  const { connect } = await startServer(UNBOUNDED);
  const [victim, killer] = [connect(), connect()];
  const kill = () => nextTurn().then(() => killer(`kill query ${victim.connection.id}`));
  await Promise.all([expect(victim(ENDLESS)).rejects.toMatchObject({ errno: 1317 }), kill()]);
  await Promise.all([expect(victim('select sleep(1000)')).resolves.toEqual([[1]]), kill()]);
  await kill();
  expect(await victim('select 2')).toEqual([[2]]);
});

test('KILL ends a statement whose receiver has stopped reading, and the connection', async () => {
  const { connect } = await startServer();
  const onKill = vi.fn();
  const victim = connect({ onKill });
  const stalled = (async () =>
    victim.connection.query('select 1', { columns() {}, row: () => new Promise(() => {}) }, false))();
  await Promise.all([
    expect(stalled).rejects.toMatchObject({ errno: 3169 }),
    connect()(`kill ${victim.connection.id}`),
  ]);
  expect(onKill).toHaveBeenCalledOnce();
  await expect(victim('select 1')).rejects.toMatchObject({ errno: 3169 });
});

test('max_execution_time ends a SELECT', async () => {
  const run = (await startServer(UNBOUNDED)).connect();
  await expect(run(`set max_execution_time = 5; ${ENDLESS}`)).rejects.toMatchObject({ errno: 3024 });
  expect(await run('do sleep(0.02); select 1')).toEqual([[1]]);
});

test('a loop of quick statements lets the event loop turn', async () => {
  const run = (await startServer()).connect();
  let turned = false;
  setTimeout(() => {
    turned = true;
  });
  while (!turned) expect(await run('select 1')).toEqual([[1]]);
});

test('closing a connection ends its wait, rolls it back and frees its locks', async () => {
  const calls = [];
  const { server, connect } = await startServer({ engines: [recordingEngine('e', calls)] });
  const [holder, waiter] = [connect(), connect()];
  await holder('create table t (v int); create table u (v int); lock tables t write');
  await waiter('begin; insert into u values (1)');
  const waiting = nextWait(server);
  const blocked = expect(waiter('select * from t')).rejects.toMatchObject({ errno: 3169 });
  await waiting;
  await expect(waiter('select 1')).rejects.toMatchObject({ errno: 2014 });
  await Promise.all([waiter.connection.close(), blocked]);
  expect(calls.at(-1)).toBe('e rollback');
  expect(await holder('unlock tables; drop table u; select count(*) from information_schema.processlist')).toEqual([
    [1],
  ]);
});

test('a reset leaves only the database', async () => {
  const run = (await startServer()).connect();
  await run("set @a = 1, autocommit = 0; create temporary table t (v int); do get_lock('l', 0); prepare p from 'do 1'");
  await run.connection.reset();
  expect(await run("select @a, @@autocommit, is_free_lock('l'), database()")).toEqual([[null, 1, 1, 'test']]);
  await expect(run('select * from t')).rejects.toMatchObject({ errno: 1146 });
  await expect(run('execute p')).rejects.toMatchObject({ errno: 1243 });
});

test('stopping the server fails the statements that wait, and leaves no timer', async () => {
  const timers = () => process.getActiveResourcesInfo().filter((resource) => resource === 'Timeout').length;
  const before = timers();
  const { server, connect } = await startServer();
  await connect()('create table t (v int); lock tables t write');
  const waiting = nextWait(server);
  const blocked = expect(connect()('insert into t values (1)')).rejects.toMatchObject({ errno: 1053 });
  const sleeping = connect()('do sleep(1000)').catch(() => {});
  await waiting;
  await Promise.all([server.stop(), blocked, sleeping]);
  expect(timers()).toBeLessThanOrEqual(before);
  expect(() => connect()).toThrow('closed');
});

test('connections beyond max_connections are refused', async () => {
  const { connect } = await startServer({ variables: { max_connections: 1 } });
  expect(() => connect({ database: 'missing' })).toThrow('missing');
  const only = connect();
  expect(() => connect()).toThrow('Too many connections');
  await only.connection.close();
  expect(await connect()('select 1')).toEqual([[1]]);
});
