import { SimulatedDisk } from '@handlerton/core/testing';
import { afterEach, expect, it } from 'vitest';
import { startEngine } from './support/engine.ts';
import { define, INT, numbered, TEXT } from './support/tables.ts';

const variables = { innodb_page_size: 4096, innodb_buffer_pool_size: 64 * 4096 };
const rowsFrom = (first, count) => numbered(count, (id) => [first + id, (id * 37) % 101, `${id}`.repeat(200)]);
const tableOf = (options = {}) =>
  define(
    't',
    { id: INT, k: INT, body: TEXT },
    [
      ['primary', 0],
      ['plain', 1],
    ],
    { options },
  );

let server = null;
afterEach(() => server.stop());

async function restart(vfs, more) {
  await server.stop().catch(() => {});
  server = await startEngine({ vfs, variables: { ...variables, ...more } });
}

const readAll = async (definition) => server.connect().begin().read(server.open(definition), {});

it.each([{}, { row_format: 'COMPRESSED' }, { tablespace: 'innodb_system' }])(
  'fails the write on a full disk, and goes on once there is room (%o)',
  async (options) => {
    const [vfs, definition, kept] = [new SimulatedDisk(), tableOf(options), rowsFrom(0, 50)];
    server = await startEngine({ vfs, variables });
    const [table, client] = [await server.create(definition), server.connect()];
    await client.insertAll(table, kept);
    vfs.fail({ code: 'ENOSPC' });
    await expect(client.insertAll(table, rowsFrom(100, 2000))).rejects.toMatchObject({ errno: 1021 });
    await client.rollback();
    expect(await readAll(definition)).toEqual(kept);
    vfs.heal();
    await client.insertAll(table, rowsFrom(50, 50));
    await restart(vfs.afterPowerCut());
    expect(await readAll(definition)).toEqual([...kept, ...rowsFrom(50, 50)]);
  },
);

it.each([/redo/, /ibd/, /doublewrite/])(
  'takes no more writes after an fsync of %s has failed, and loses no commit',
  async (path) => {
    const [vfs, definition, kept] = [new SimulatedDisk(), tableOf(), []];
    server = await startEngine({ vfs, variables });
    const [table, client] = [await server.create(definition), server.connect()];
    vfs.fail({ code: 'EIO', operations: ['sync'], path, after: 1, times: 1 });
    const fill = async () => {
      for (let first = 0; first < 5000; first += 20) {
        await client.insertAll(table, rowsFrom(first, 20));
        kept.push(...rowsFrom(first, 20));
      }
    };
    await expect(fill()).rejects.toMatchObject({ errno: 1030 });
    await expect(server.connect().insertAll(table, rowsFrom(9000, 1))).rejects.toThrow(/until it is restarted/);
    await restart(vfs.afterPowerCut());
    expect(await readAll(definition)).toEqual(kept);
  },
);

it('gives no uncommitted row from a table in which a damaged leaf stopped a rollback', async () => {
  const [vfs, definition] = [
    new SimulatedDisk(),
    define('t', { id: INT, k: INT }, [
      ['primary', 0],
      ['plain', 1],
    ]),
  ];
  server = await startEngine({ vfs, variables });
  const [table, client] = [await server.create(definition), server.connect().begin()];
  for (let id = 0; id < 400; id++) await table.insert([id, id], client.context);
  await server.stop();
  const file = vfs.open('test/t.ibd');
  file.write(Uint8Array.of(0xee), 6 * 4096 + 130);
  await restart(vfs);
  await expect(readAll(definition)).rejects.toThrow(/could not be rolled back.*t\.ibd.*page 6/);
  await restart(vfs, { innodb_force_recovery: 1 });
  const salvaged = await server
    .connect()
    .begin()
    .read(server.open(definition), { index: 1 }, { kind: 'equal', key: [399] });
  expect(salvaged).toEqual([]);
});

it('names the page whose compressed bytes are damaged', async () => {
  const [vfs, definition] = [new SimulatedDisk(), tableOf({ row_format: 'COMPRESSED' })];
  server = await startEngine({ vfs, variables });
  await server.connect().insertAll(await server.create(definition), rowsFrom(0, 200));
  await restart(vfs, { innodb_buffer_pool_load_at_startup: false });
  const file = vfs.open('test/t.ibd');
  file.write(new Uint8Array(2048).fill(0xee), file.size() - 8192);
  await expect(readAll(definition)).rejects.toThrow(/t\.ibd.*page \d+ fails/);
});
