import { SimulatedDisk } from '@handlerton/core/testing';
import { afterEach, expect, it, vi } from 'vitest';
import { startEngine } from './support/engine.ts';
import { define, INT, numbered, varchar } from './support/tables.ts';

const SMALL_POOL = { innodb_page_size: 4096, innodb_buffer_pool_size: 128 * 4096 };
const wide = (name) => define(name, { id: INT, pad: varchar(900) }, [['primary', 0]]);
const wideRows = (count) => numbered(count, (id) => [id, 'x'.repeat(900)]);

let server = null;
afterEach(() => server.stop());

/** How much a counter rises during some work. */
async function rise(counter, work) {
  const before = server.status()[counter];
  await work();
  return server.status()[counter] - before;
}

it.each([
  [60_000, true],
  [0, false],
])('with innodb_old_blocks_time %i, the working set outlives a scan: %s', async (time, outlives) => {
  server = await startEngine({ variables: { ...SMALL_POOL, innodb_old_blocks_time: 0 } });
  const [hot, big] = [await server.create(wide('hot')), await server.create(wide('big'))];
  const client = server.connect();
  await client.insertAll(big, wideRows(2000));
  await client.insertAll(hot, wideRows(100));
  client.begin();
  for (let turn = 0; turn < 2; turn++) await client.read(hot, {});
  server.setGlobal('innodb_old_blocks_time', time);
  for (let id = 0; id < 2000; id++) await client.read(big, { index: 0 }, { kind: 'equal', key: [id] });
  expect((await rise('Innodb_buffer_pool_reads', () => client.read(hot, {}))) === 0).toBe(outlives);
});

it('reads ahead in a scan, unless the threshold is 0', async () => {
  server = await startEngine({ variables: { ...SMALL_POOL, innodb_read_ahead_threshold: 8 } });
  const [table, client, rows] = [await server.create(wide('t')), server.connect(), wideRows(2000)];
  await client.insertAll(table, rows);
  const scan = async () => expect(await client.begin().read(table, {})).toEqual(rows);
  const ahead = await rise('Innodb_data_reads', scan);
  server.setGlobal('innodb_read_ahead_threshold', 0);
  expect(await rise('Innodb_data_reads', scan)).toBeGreaterThan(2 * ahead);
});

it('spares reads by buffering changes to a non-unique index', async () => {
  const reads = {};
  for (const innodb_change_buffering of ['none', 'all']) {
    await server?.stop();
    server = await startEngine({
      variables: { ...SMALL_POOL, innodb_buffer_pool_size: 48 * 4096, innodb_change_buffering },
    });
    const table = await server.create(
      define('t', { id: INT, name: varchar(60) }, [
        ['primary', 0],
        ['plain', 1],
      ]),
    );
    const client = server.connect();
    await client.insertAll(
      table,
      numbered(5000, (id) => [id, `${(id * 7919) % 5003}`.padEnd(60, '.')]),
    );
    reads[innodb_change_buffering] = server.status().Innodb_buffer_pool_reads;
    expect(await table.check(client.context)).toEqual([]);
  }
  expect(reads.all).toBeLessThan(reads.none / 2);
  expect(server.status().Innodb_ibuf_merged).toBe(server.status().Innodb_ibuf_buffered);
});

it('finds rows again by hash, and never one that has moved or gone', async () => {
  server = await startEngine({ variables: SMALL_POOL });
  const table = await server.create(define('t', { id: INT }, [['primary', 0]]));
  const client = server.connect();
  const lookUp = async () => {
    const found = [];
    client.begin();
    for (let id = 0; id < 600; id++)
      found.push(...(await client.read(table, { index: 0 }, { kind: 'equal', key: [id] })));
    await client.commit();
    return found;
  };
  await client.insertAll(
    table,
    numbered(300, (id) => [2 * id]),
  );
  for (let turn = 0; turn < 3; turn++) await lookUp();
  expect(await rise('Innodb_adaptive_hash_hash_searches', lookUp)).toBeGreaterThan(100);
  await client.insertAll(
    table,
    numbered(300, (id) => [2 * id + 1]),
  );
  await client.deleteAll(table, { kind: 'between', start: { key: [200], inclusive: true } });
  await server.purged();
  expect(await lookUp()).toEqual(numbered(200, (id) => [id]));
  server.setGlobal('innodb_adaptive_hash_index', false);
  expect(await rise('Innodb_adaptive_hash_hash_searches', lookUp)).toBe(0);
});

it.each([true, false])('with the page list loaded at the start (%s), a scan needs no reads', async (loads) => {
  const [vfs, definition] = [new SimulatedDisk(), wide('t')];
  const variables = { ...SMALL_POOL, innodb_buffer_pool_dump_pct: 100, innodb_buffer_pool_load_at_startup: loads };
  server = await startEngine({ vfs, variables });
  await server.connect().insertAll(await server.create(definition), wideRows(200));
  await server.stop();
  server = await startEngine({ vfs, variables });
  if (loads)
    await vi.waitUntil(() => /completed/.test(server.status().Innodb_buffer_pool_load_status), {
      interval: 1,
      timeout: 20_000,
    });
  const scan = () => server.connect().begin().read(server.open(definition), {});
  expect((await rise('Innodb_buffer_pool_reads', scan)) === 0).toBe(loads);
});

it('merges pages later under a lower MERGE_THRESHOLD', async () => {
  server = await startEngine({ variables: SMALL_POOL });
  const client = server.connect();
  const bytesLeft = async (name, comment) => {
    const definition = define(name, { id: INT }, [['primary', 0]]);
    const table = await server.create({ ...definition, indexes: [{ ...definition.indexes[0], comment }] });
    await client.insertAll(
      table,
      numbered(3000, (id) => [id]),
    );
    const request = { index: 0, lock: { mode: 'exclusive' }, positions: true };
    await client
      .begin()
      .each(
        table,
        request,
        undefined,
        (row, cursor) => row[0] % 4 > 0 && table.delete(cursor.position(), [...row], client.context),
      );
    await client.commit();
    await server.purged();
    return table.statistics().dataBytes;
  };
  expect(await bytesLeft('late', 'MERGE_THRESHOLD=10')).toBeGreaterThan(1.5 * (await bytesLeft('usual')));
});
