import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { pair, values } from './remotes.ts';

beforeEach(() => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  return () => warn.mockRestore();
});

async function accounts() {
  const both = await pair();
  await both.link('t', 'id int primary key, n int');
  await both.db.exec('insert into t values (1, 0), (2, 0); create table near (id int)');
  return both;
}

function untilLockWait(remote) {
  return vi.waitFor(
    async () => expect(await values(remote, 'select 1 from performance_schema.data_lock_waits')).not.toEqual([]),
    20_000,
  );
}

test('between transactions, the next host takes over unnoticed', async () => {
  const { db, nodes } = await accounts();
  nodes[0].stop();
  await db.query('insert into t values (3, 0)');
  expect(await values(db, 'select count(*) from t')).toEqual([[3]]);
  expect(await values(db, "show status like 'Federated_failovers'")).toEqual([['Federated_failovers', '1']]);
});

test("a transaction's first statement is repeated elsewhere if its host falls silent", async () => {
  const { db, nodes } = await accounts();
  await db.query('set global federated_read_timeout = 1');
  nodes[0].isFrozen = true;
  await db.query('insert into t values (3, 0)');
  expect(await values(db, 'select count(*) from t')).toEqual([[3]]);
});

test('the process list does not show the password of a CREATE TABLE that waits', async () => {
  const { db, nodes } = await pair();
  await db.query('set global federated_connect_timeout = 60');
  nodes[0].isFrozen = true;
  const url = `mysql://root:hush@${nodes[0].host}/test`;
  const creating = (await db.connect()).query(`create table t (id int) engine = FEDERATED connection = '${url}'`);
  const listed = async () => JSON.stringify(await values(db, 'show full processlist'));
  await vi.waitFor(async () => expect(await listed()).toContain('may hold a password'), 20_000);
  expect(await listed()).not.toContain('hush');
  nodes[0].stop();
  await expect(creating).rejects.toMatchObject({ errno: 1429, message: expect.not.stringContaining('hush') });
});

test('with every host gone, the error names each, and the table can still be shown and dropped', async () => {
  const { db, nodes } = await accounts();
  for (const node of nodes) node.stop();
  const error = await db.query('select * from t').catch((caught) => caught);
  expect(error.errno).toBe(1429);
  for (const { host } of nodes) expect(error.message).toContain(`${host}: connect ECONNREFUSED`);
  await db.exec('flush tables; show create table t; show table status; drop table t');
});

test.each(['update t set n = 2 where id = 2', 'commit'])(
  'a host that is lost before "%s" takes the whole transaction with it, local changes too',
  async (sql) => {
    const { db, nodes } = await accounts();
    await db.exec('begin; update t set n = 1 where id = 1; insert into near values (1)');
    nodes[0].stop();
    await new Promise((resolve) => setTimeout(resolve, 100));
    await expect(db.query(sql)).rejects.toMatchObject({ errno: 1430, sqlState: '08S01' });
    await db.query('commit');
    expect(await values(db, 'select sum(n), (select count(*) from near) from t')).toEqual([['0', 0]]);
  },
);

test('a commit that is not confirmed says that its outcome is unknown, and is not repeated', async () => {
  const { db, remote, nodes } = await accounts();
  nodes[0].dieAfter = 'COMMIT';
  const error = { errno: 1180, sqlState: '08007', message: expect.stringContaining('may or may not') };
  await expect(db.query('update t set n = n + 1')).rejects.toMatchObject(error);
  expect(await values(remote, 'select n from t')).toEqual([[1], [1]]);
});

test('a deadlock on the remote rolls back the local transaction', async () => {
  const { db, remote } = await accounts();
  const other = await remote.connect();
  await other.exec('begin; insert into t values (7, 0), (8, 0), (9, 0); update t set n = 5 where id = 2');
  await db.exec('begin; insert into near values (1); update t set n = 1 where id = 1');
  const waiting = db.query('update t set n = 1 where id = 2').catch((error) => error);
  await untilLockWait(remote);
  await other.exec('update t set n = 5 where id = 1; commit');
  expect((await waiting).errno).toBe(1213);
  expect(await values(db, 'select sum(n), (select count(*) from near) from t')).toEqual([['10', 0]]);
});

test('KILL QUERY ends a wait on the remote, and the transaction goes on', async () => {
  const { db, remote } = await accounts();
  const [holder, victim] = [await remote.connect(), await db.connect()];
  onTestFinished(() => holder.close());
  await holder.exec('begin; select * from t where id = 2 for update');
  const [[id]] = await values(victim, 'select connection_id()');
  await victim.exec('begin; update t set n = 1 where id = 1');
  const waiting = victim.query('update t set n = n + 10').catch((error) => error);
  await untilLockWait(remote);
  await db.query(`kill query ${id}`);
  expect((await waiting).errno).toBe(1317);
  await victim.query('commit');
  expect(await values(remote, 'select n from t')).toEqual([[1], [0]]);
});

test('a transaction has the isolation that was asked for, and closing leaves no connection', async () => {
  const { db, remote } = await accounts();
  for (const [level, seen] of [
    ['repeatable read', 0],
    ['read committed', 2],
  ]) {
    await db.exec(`set transaction isolation level ${level}; begin; select * from t`);
    await remote.query('update t set n = n + 1');
    expect(await values(db, 'select n from t where id = 1')).toEqual([[seen]]);
    await db.query('commit');
  }
  await db.close();
  await vi.waitFor(async () => expect(await values(remote, 'show processlist')).toHaveLength(1), 20_000);
});
