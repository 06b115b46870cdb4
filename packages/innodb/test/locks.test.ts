import { afterEach, describe, expect, it } from 'vitest';
import { startEngine } from './support/engine.ts';
import { define, INT, randomOf, varchar } from './support/tables.ts';

const EXCLUSIVE = { mode: 'exclusive' };
const SHARED = { mode: 'shared' };
const equal = (...key) => ({ kind: 'equal', key });
const between = (start, end) => ({
  kind: 'between',
  start: start && { key: [start[0]], inclusive: start[1] },
  end: end && { key: [end[0]], inclusive: end[1] },
});

let server;
afterEach(() => server.stop());

/** A table of (id, age, pad), with an index on age. */
async function people(rows, variables = {}) {
  server = await startEngine({ variables });
  const table = await server.create(
    define('people', { id: INT, age: INT, pad: varchar(1500) }, [
      ['primary', 0],
      ['plain', 1],
    ]),
  );
  await server.connect().insertAll(
    table,
    rows.map(([id, age]) => [id, age, '']),
  );
  return table;
}

const FIVE = [
  [1, 19],
  [5, 21],
  [10, 22],
  [15, 20],
  [20, 39],
];
const recordLocks = () =>
  server
    .systemRows('data_locks')
    .filter((lock) => lock.LOCK_TYPE === 'RECORD')
    .map((lock) => `${lock.INDEX_NAME} ${lock.LOCK_MODE} ${lock.LOCK_DATA}`)
    .sort();

/** Whether an insert has to wait. It is cancelled and rolled back. */
async function insertWaits(table, row) {
  const probe = server.connect().begin();
  const outcome = table.insert(row, probe.context);
  if (outcome instanceof Promise) await expect(probe.interrupt(outcome)).rejects.toMatchObject({ errno: 1317 });
  await probe.rollback();
  return outcome instanceof Promise;
}

describe('a locking read', () => {
  it.each([
    ['a key that exists', 0, equal(5), ['PRIMARY X,REC_NOT_GAP 5']],
    ['a missing key', 0, equal(2), ['PRIMARY X,GAP 5']],
    [
      'from a key on',
      0,
      between([15, true]),
      ['PRIMARY X 20', 'PRIMARY X supremum pseudo-record', 'PRIMARY X,REC_NOT_GAP 15'],
    ],
    ['up to a key', 0, between(undefined, [5, true]), ['PRIMARY X 1', 'PRIMARY X 5']],
    ['below a key', 0, between(undefined, [5, false]), ['PRIMARY X 1', 'PRIMARY X,GAP 5']],
    ['a secondary key', 1, equal(22), ['PRIMARY X,REC_NOT_GAP 10', 'index1 X 22, 10', 'index1 X,GAP 39, 20']],
    [
      'below a secondary key',
      1,
      between(undefined, [20, false]),
      ['PRIMARY X,REC_NOT_GAP 1', 'index1 X 19, 1', 'index1 X 20, 15'],
    ],
  ])('of %s takes the locks of MySQL 8.0', async (_, index, range, locks) => {
    const table = await people(FIVE);
    const client = server.connect().begin();
    await client.read(table, { index, lock: EXCLUSIVE }, range);
    expect(recordLocks()).toEqual(locks);
    await client.commit();
    expect(recordLocks()).toEqual([]);
  });

  it('fails with NOWAIT, and passes over with SKIP LOCKED', async () => {
    const table = await people(FIVE);
    await server.connect().begin().find(table, 5);
    const client = server.connect().begin();
    await expect(client.read(table, { index: 0, lock: { ...SHARED, whenLocked: 'fail' } })).rejects.toMatchObject({
      errno: 3572,
    });
    const rows = await client.read(table, { index: 1, lock: { ...SHARED, whenLocked: 'skip' } });
    expect(rows.map(([id]) => id)).toEqual([1, 15, 10, 20]);
  });

  it('under READ COMMITTED gives up rejected rows, and reads a locked one semi-consistently', async () => {
    const table = await people(FIVE);
    const holder = server.connect().begin();
    const { position, row } = await holder.find(table, 5);
    await table.update(position, row, [5, 22, ''], holder.context);
    const client = server.connect().begin({ isolation: 'READ-COMMITTED' });
    const cursor = table.scan({ columns: [0, 1], lock: EXCLUSIVE }, client.context);
    cursor.skipLockedUnless(([, age]) => age === 22);
    const seen = [];
    for (let next = cursor.next(); next; next = cursor.next()) {
      seen.push(next[0]);
      if (next[1] !== 22) cursor.reject();
    }
    expect(seen).toEqual([1, 10, 15, 20]);
    expect(recordLocks()).toEqual(['PRIMARY X,REC_NOT_GAP 10', 'PRIMARY X,REC_NOT_GAP 5']);
  });
});

it("makes an insert's lock explicit when someone runs into its secondary entry", async () => {
  const table = await people(FIVE);
  const writer = server.connect().begin();
  await table.insert([3, 30, ''], writer.context);
  expect(recordLocks()).toEqual([]);
  const reading = server
    .connect()
    .begin()
    .read(table, { index: 1, columns: [1], lock: SHARED }, equal(30));
  await server.settled();
  expect(recordLocks()).toEqual(['index1 S 30, 3', 'index1 X,REC_NOT_GAP 30, 3']);
  expect(server.systemRows('data_lock_waits')).toHaveLength(1);
  expect(server.systemRows('INNODB_TRX').map((row) => row.trx_state)).toEqual(['RUNNING', 'LOCK WAIT']);
  await writer.rollback();
  expect(await reading).toEqual([]);
  expect(recordLocks()).toEqual(['index1 S,GAP 39, 20']);
});

it('keeps exactly its gap locked while pages split and merge around it', async () => {
  const table = await people(
    [
      [0, 0],
      [1000, 0],
      [2000, 0],
      [3000, 0],
    ],
    { innodb_page_size: 4096 },
  );
  const holder = server.connect().begin();
  await holder.read(table, { index: 0, lock: SHARED }, equal(1500));
  const random = randomOf(1);
  const wide = (id) => [id, 0, 'x'.repeat(random(900))];
  const expectGap = async () => {
    for (let id = 1; id < 3000; id += 14)
      expect([id, await insertWaits(table, wide(id))]).toEqual([id, id > 1000 && id < 2000]);
  };
  const other = server.connect().begin();
  const mark = holder.transaction.savepoint();
  for (let count = 0; count < 600; count++) {
    const id = 2 * random(1500);
    if (id % 1000 !== 0) await table.insert(wide(id), id > 1000 && id < 2000 ? holder.context : other.context);
  }
  await other.commit();
  await expectGap();
  await holder.transaction.rollbackTo(mark);
  await other.deleteAll(table, between([0, false], [998, true]), { isolation: 'READ-COMMITTED' });
  await server.purged();
  await expectGap();
});

it('rolls back the lighter transaction of a deadlock, and reports it', async () => {
  const table = await people(FIVE);
  const [light, heavy] = [server.connect().begin(), server.connect().begin()];
  await light.find(table, 1);
  await heavy.find(table, 5);
  for (const id of [30, 31, 32]) await table.insert([id, 0, ''], heavy.context);
  const waiting = light.find(table, 5);
  await server.settled();
  const closing = heavy.find(table, 1);
  await expect(waiting).rejects.toMatchObject({ errno: 1213 });
  await light.rollback();
  expect((await closing).row).toEqual([1, 19, '']);
  expect(server.report()).toMatch(
    /LATEST DETECTED DEADLOCK.*record \(1\), lock_mode X,REC_NOT_GAP waiting.*ROLL BACK TRANSACTION \(2\)/s,
  );
});

it('keeps the total of random transfers among many connections', async () => {
  const table = await people(
    Array.from({ length: 40 }, (_, id) => [id, 100]),
    { innodb_page_size: 4096 },
  );
  const total = async (client, index) => (await client.read(table, { index })).reduce((sum, [, age]) => sum + age, 0);
  const transfer = async (client, random) => {
    for (const amount of [7, -7]) {
      const { position, row } = await client.find(table, random(40));
      await table.update(position, row, [row[0], row[1] + amount, 'x'.repeat(random(1200))], client.context);
    }
    await (random(5) === 0 ? client.rollback() : client.commit());
  };
  await Promise.all(
    Array.from({ length: 12 }, async (_, seed) => {
      const [client, random] = [server.connect(), randomOf(seed)];
      for (let round = 0; round < 150; round++) {
        if (random(4) === 0) expect(await total(client.begin(), random(2))).toBe(4000);
        else client.begin();
        await transfer(client, random).catch(async (error) => {
          expect(error.errno).toBe(1213);
          await client.rollback();
        });
      }
    }),
  );
  const client = server.connect().begin();
  expect([await total(client, 1), await table.check(client.context), recordLocks()]).toEqual([4000, [], []]);
  expect(server.status().Innodb_deadlocks).toBeGreaterThan(0);
});
