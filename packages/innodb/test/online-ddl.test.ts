import { afterEach, beforeEach, expect, it } from 'vitest';
import { startEngine } from './support/engine.ts';
import { define, INT, numbered, TEXT, varchar } from './support/tables.ts';

const definition = define('t', { id: INT, code: INT }, [['primary', 0]]);
const indexed = (kind) => ({
  ...definition,
  indexes: [...definition.indexes, { id: 1, name: 'code', kind, parts: [{ column: 1 }] }],
});

let [server, table, client] = [];
beforeEach(async () => {
  server = await startEngine({ variables: { innodb_page_size: 4096, innodb_online_alter_log_max_size: 64 * 1024 } });
  [table, client] = [await server.create(definition), server.connect()];
  await client.insertAll(
    table,
    numbered(500, (id) => [id, id]),
  );
});
afterEach(() => server.stop());

async function change(id, column, value) {
  const { position, row } = await client.find(table, id);
  await table.update(position, row, row.with(column, value), client.context);
}

/** Builds an index, while `early` runs after its snapshot and `late` just before the gate closes. */
const build = (kind, early, late = () => {}) =>
  table.buildIndexes(indexed(kind), server.connect().context, { open: early, close: late });

it('catches up with what is committed and rolled back during a build', async () => {
  const early = async () => {
    await client.insertAll(
      table,
      numbered(2000, (id) => [1000 + id, -id - 1]),
    );
    await client.deleteAll(table, { kind: 'between', end: { key: [99], inclusive: true } });
    client.begin();
    await change(200, 1, 7777);
    await table.insert([5000, 5000], client.context);
  };
  const late = async () => {
    await client.rollback();
    client.begin();
    await change(300, 0, 9000);
    await client.commit();
  };
  expect(await build('unique', early, late)).toBeUndefined();
  table = server.open(indexed('unique'));
  const rows = await client.begin().read(table, {});
  expect(rows).toHaveLength(2400);
  expect(await client.read(table, { index: 1 })).toEqual(rows.sort((a, b) => a[1] - b[1]));
});

it.each([
  ['commit', { index: 1, row: [600, 5] }],
  ['rollback', undefined],
])('judges a key that is repeated during a build by how that ends: %s', async (end, conflict) => {
  const early = () => table.insert([600, 5], client.begin().context);
  expect(await build('unique', early, () => client[end]())).toEqual(conflict);
});

it('fails the build, and not the writer, when the row log is too long', async () => {
  const early = () =>
    client.insertAll(
      table,
      numbered(5000, (id) => [1000 + id, id]),
    );
  await expect(build('plain', early)).rejects.toMatchObject({ errno: 1799 });
  expect(await client.begin().read(server.open(definition), {})).toHaveLength(5500);
});

it('adds columns anywhere without touching a row, under an old snapshot too', async () => {
  const old = server.connect().begin({ snapshotNow: true });
  const extend = async (from, column, type, value) => {
    const changed = {
      ...from,
      columns: from.columns.toSpliced(column, 0, { name: `c${from.columns.length}`, type, nullable: true }),
    };
    await table.addColumns(changed, [{ column, value }]);
    table = server.open(changed);
    return changed;
  };
  const requests = server.status().Innodb_buffer_pool_pages_data;
  await extend(await extend(definition, 2, TEXT, null), 1, varchar(9), 'née');
  expect(server.status().Innodb_buffer_pool_pages_data).toBe(requests);
  client.begin();
  await change(1, 3, 'long'.repeat(5000));
  await change(2, 1, null);
  await client.commit();
  client.begin();
  await change(0, 1, 'undone');
  await client.rollback();
  const firstThree = async (reader) => (await reader.read(table, {})).slice(0, 3);
  expect(await firstThree(client.begin())).toEqual([
    [0, 'née', 0, null],
    [1, 'née', 1, 'long'.repeat(5000)],
    [2, null, 2, null],
  ]);
  expect(await firstThree(old)).toEqual(numbered(3, (id) => [id, 'née', id, null]));
});
