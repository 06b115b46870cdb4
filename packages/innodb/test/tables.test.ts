import { MemoryVfs } from '@handlerton/core/parts';
import { afterEach, describe, expect, it } from 'vitest';
import { EVICTION_POLICY } from '../src/index.ts';
import { startEngine } from './support/engine.ts';
import { BIGINT, BLOB, define, INT, numbered, randomOf, TEXT, varchar } from './support/tables.ts';

const request = (count, more = {}) => ({ count, step: 1, offset: 1, bulk: false, row: [], ...more });

let server;
afterEach(() => server.stop());

it('reads back the extremes of every integer type', async () => {
  server = await startEngine();
  const types = [1, 2, 3, 4, 8].flatMap((bytes) =>
    [false, true].map((unsigned) => ({ kind: 'integer', bytes, unsigned })),
  );
  const table = await server.create(define('t', Object.fromEntries(types.map((type, place) => [`c${place}`, type]))));
  const rows = [
    [-128, 0, -32768, 0, -8388608, 0, -2147483648, 0, -(2n ** 63n), 0],
    [127, 255, 32767, 65535, 8388607, 16777215, 2147483647, 4294967295, 2n ** 63n - 1n, 2n ** 64n - 1n],
    [-1, null, -1, 1, null, 1, -1, 1, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
    [0, 1, 0, 1, 0, 1, 0, null, -(2n ** 53n), 2n ** 53n],
  ];
  const client = server.connect();
  await client.insertAll(table, rows);
  expect(await client.begin().read(table, {})).toEqual(rows);
});

it('fills pages to 15/16 with ascending keys', async () => {
  server = await startEngine();
  const table = await server.create(define('t', { id: INT, pad: varchar(60) }, [['primary', 0]]));
  await server.connect().insertAll(
    table,
    numbered(20_000, (id) => [id, 'x'.repeat(50)]),
  );
  const recordBytes = 5 + 2 + 4 + 13 + 50;
  expect((20_000 * recordBytes) / table.statistics().dataBytes).toBeCloseTo(0.91, 1);
  const range = { kind: 'between', start: { key: [1000], inclusive: true }, end: { key: [1700], inclusive: false } };
  expect(table.estimateRows(0, range)).toBe(700);
  expect(table.estimateRows(0, { kind: 'between' }) / 20_000).toBeCloseTo(1, 1);
});

it('keeps a value that is larger than the pool', async () => {
  server = await startEngine({ variables: { innodb_buffer_pool_size: 256 * 1024 } });
  const table = await server.create(define('t', { id: BIGINT, body: BLOB }, [['primary', 0]]));
  const body = Uint8Array.from({ length: 3_000_000 }, (_, at) => at % 251);
  const client = server.connect();
  await client.insertAll(table, [[2n ** 60n, body]]);
  const { row, position } = await client.begin().find(table, 2n ** 60n);
  expect(Buffer.compare(row[1], body)).toBe(0);
  expect(table.fetch(position, { columns: [0] }, client.context)[0]).toBe(2n ** 60n);
  expect(server.status().Innodb_buffer_pool_pages_data).toBeLessThan(24);
});

it('refuses rows that cannot fit on a page', async () => {
  server = await startEngine();
  const columns = Object.fromEntries(numbered(11, (place) => [`c${place}`, TEXT]));
  const compact = define('t', columns, [], { options: { row_format: 'COMPACT' } });
  const client = server.connect().begin();
  expect(() => server.engine.adapt(compact, client.session)).toThrow(expect.objectContaining({ errno: 1118 }));
  const row = numbered(11, () => 'z'.repeat(9000));
  const table = await server.create(compact);
  expect(() => table.insert(row, client.context)).toThrow(expect.objectContaining({ errno: 1118 }));
  const dynamic = await server.create(server.engine.adapt(define('d', columns), client.session));
  await dynamic.insert(row, client.context);
  expect(await client.read(dynamic, {})).toEqual([row]);
});

it('gives 1412 for a table that was made, or copied into, after the snapshot', async () => {
  server = await startEngine();
  const early = server.connect().begin({ snapshotNow: true });
  const copy = define('copy', { id: INT });
  const table = await server.create(copy);
  await expect(early.read(table, {})).rejects.toMatchObject({ errno: 1412 });
  const during = server.connect().begin({ snapshotNow: true });
  await server.connect().insertAll(table, [[1]]);
  const renamed = { ...copy, name: 't', path: 'test/t' };
  for (const _ of ['done', 'done again']) server.engine.rename(copy, renamed);
  await expect(during.read(server.engine.open(renamed), {})).rejects.toMatchObject({ errno: 1412 });
  expect(await server.connect().begin().read(server.engine.open(renamed), {})).toEqual([[1]]);
});

it('stops growing under updates when no snapshot is old', async () => {
  const vfs = new MemoryVfs();
  server = await startEngine({ vfs, variables: { innodb_buffer_pool_size: 256 * 1024 } });
  const table = await server.create(
    define('t', { id: INT, k: INT, body: TEXT }, [
      ['primary', 0],
      ['plain', 1],
    ]),
  );
  const client = server.connect();
  await client.insertAll(
    table,
    numbered(20, (id) => [id, 0, '']),
  );
  for (let round = 0; round < 5000; round++) {
    const { position, row } = await client.begin().find(table, round % 20);
    await table.update(position, row, [row[0], round, 'x'.repeat(round % 50 === 0 ? 30_000 : 200)], client.context);
    await client.commit();
  }
  expect(server.status().Innodb_history_list_length).toBe(0);
  await server.stop();
  for (const path of ['innodb.system', 'test/t.ibd']) expect(vfs.open(path).size()).toBeLessThanOrEqual(12 * 16384);
});

it("evicts by a policy of the user's", async () => {
  const slots = new Set();
  let evictions = 0;
  const policy = {
    added: (slot) => slots.add(slot),
    accessed() {},
    removed: (slot) => slots.delete(slot) && evictions++,
    victims: () => slots,
  };
  const plugins = [{ name: 'fifo', provides: [{ token: EVICTION_POLICY, create: () => policy }] }];
  server = await startEngine({ variables: { innodb_buffer_pool_size: 256 * 1024 }, plugins });
  const table = await server.create(define('t', { id: INT, body: TEXT }, [['primary', 0]]));
  const rows = numbered(500, (id) => [id, 'x'.repeat(2000)]);
  await server.connect().insertAll(table, rows);
  expect(await server.connect().begin().read(table, {})).toEqual(rows);
  expect(evictions).toBeGreaterThan(50);
});

describe('adding an index', () => {
  const withIndex = (definition, kind) => ({
    ...definition,
    indexes: [...definition.indexes, { id: 7, name: 'added', kind, parts: [{ column: 1 }] }],
  });

  it('sorts in several passes, and a dropped index gives its pages back', async () => {
    const vfs = new MemoryVfs();
    server = await startEngine({ vfs, variables: { innodb_sort_buffer_size: 64 * 1024 } });
    const definition = define('t', { id: INT, name: varchar(600) }, [['primary', 0]]);
    const random = randomOf(3);
    const rows = numbered(9000, (id) => [id, String(10_000 + random(3000)).padEnd(550, 'x')]);
    let table = await server.create(definition);
    const client = server.connect();
    await client.insertAll(table, rows);
    const indexed = withIndex(definition, 'plain');
    const extents = [];
    for (const _ of ['once', 'again']) {
      expect(await table.buildIndexes(indexed, client.begin().context)).toBeUndefined();
      table = server.engine.open(indexed);
      expect(await client.read(table, { index: 1 })).toEqual(rows.toSorted((a, b) => a[1].localeCompare(b[1])));
      expect(await table.check(client.context)).toEqual([]);
      expect(table.statistics().rowsPerKey[1][0]).toBeCloseTo(3.15, 0);
      await client.commit();
      server.engine.open(definition);
      await server.stop();
      extents.push(Math.ceil(vfs.open('test/t.ibd').size() / 2 ** 20));
      server = await startEngine({ vfs });
      client.server = server;
      table = server.engine.open(definition);
    }
    expect(extents[1]).toBe(extents[0]);
    expect(vfs.list('test')).toEqual(['t.ibd']);
  });

  it('finds a repeated unique key, and lets NULLs repeat', async () => {
    server = await startEngine();
    const definition = define('t', { id: INT, name: varchar(9) }, [['primary', 0]]);
    const table = await server.create(definition);
    const client = server.connect();
    await client.insertAll(table, [
      [1, null],
      [2, null],
      [3, 'a'],
      [4, 'A'],
    ]);
    expect(await table.buildIndexes(withIndex(definition, 'unique'), client.begin().context)).toEqual({
      index: 1,
      row: [4, 'A'],
    });
    expect(table.canReindex({ ...definition, indexes: [] })).toBe(false);
  });
});

describe('AUTO_INCREMENT', () => {
  const counted = (type = INT) => define('t', { id: { ...type, autoIncrement: true } }, [['primary', 0]]);

  it('survives a restart, rolled back or not, and cannot be set below a row', async () => {
    const [vfs, definition] = [new MemoryVfs(), counted()];
    server = await startEngine({ vfs });
    let table = await server.create(definition);
    const client = server.connect();
    await client.insertAll(table, [[37]]);
    expect(table.reserveAutoIncrement(request(2, { step: 10, offset: 3 }), client.begin().context)).toEqual({
      first: 43,
      count: 2,
    });
    await client.rollback();
    await server.stop();
    server = await startEngine({ vfs });
    table = server.engine.open(definition);
    expect(table.nextAutoIncrement()).toBe(63);
    await table.setAutoIncrement(2);
    expect(table.nextAutoIncrement()).toBe(38);
  });

  it('repeats the top of its type', async () => {
    server = await startEngine();
    const table = await server.create(counted(BIGINT));
    await table.setAutoIncrement(2n ** 63n - 2n);
    const { context } = server.connect().begin();
    expect(table.reserveAutoIncrement(request(5), context)).toEqual({ first: 2n ** 63n - 2n, count: 2 });
    expect(table.reserveAutoIncrement(request(5), context)).toEqual({ first: 2n ** 63n - 1n, count: 1 });
  });

  it.each([
    [0, false, true],
    [1, false, false],
    [1, true, true],
    [2, true, false],
  ])('in lock mode %i, after a statement that is bulk: %s, makes others wait: %s', async (mode, bulk, waits) => {
    server = await startEngine({ variables: { innodb_autoinc_lock_mode: mode } });
    const table = await server.create(counted());
    const first = server.connect().begin();
    table.reserveAutoIncrement(request(1, { bulk }), first.context);
    const second = table.reserveAutoIncrement(request(1), server.connect().begin().context);
    expect(second instanceof Promise).toBe(waits);
    await first.transaction.endStatement(true);
    expect(await second).toEqual({ first: 2, count: 1 });
  });
});

describe('a damaged file', () => {
  async function damaged(offset, bytes) {
    const vfs = new MemoryVfs();
    const definitions = ['bad', 'good'].map((name) => define(name, { id: INT }, [['primary', 0]]));
    server = await startEngine({ vfs });
    for (const definition of definitions) await server.connect().insertAll(await server.create(definition), [[1]]);
    await server.stop();
    vfs.open('test/bad.ibd').write(Uint8Array.from(bytes), offset);
    server = await startEngine({ vfs });
    return definitions;
  }

  it('is an error that names the file and the page, and other tables work', async () => {
    const [bad, good] = await damaged(3 * 16384 + 130, [0xee]);
    expect(() => server.engine.open(bad)).toThrow(/bad\.ibd.*page 3/);
    expect(await server.connect().begin().read(server.engine.open(good), {})).toEqual([[1]]);
    server.engine.drop(bad);
  });

  it('of a later format is refused by name', async () => {
    const [bad] = await damaged(12, [0, 0, 0, 9]);
    expect(() => server.engine.open(bad)).toThrow(/bad\.ibd.*9/);
  });
});
