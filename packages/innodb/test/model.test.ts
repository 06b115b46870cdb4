import { describe, expect, it } from 'vitest';
import { startEngine } from './support/engine.ts';
import { SHAPES, Workload } from './support/model.ts';
import { randomOf } from './support/tables.ts';

const SEEDS = Number(process.env.INNODB_SEEDS ?? 1);
/** Small pages make deep trees, and the pool holds a fraction of them. */
const CRAMPED = { innodb_page_size: 4096, innodb_buffer_pool_size: 256 * 1024 };

describe.each(Object.keys(SHAPES))('a table with %s', (shape) => {
  it.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
    'follows a model, and old snapshots stay (seed %i)',
    async (seed) => {
      const random = randomOf(seed);
      const server = await startEngine({ variables: CRAMPED });
      const definition = SHAPES[shape]();
      const table = await server.create(definition);
      const workload = new Workload(definition, random, 2500);
      const writer = server.connect();
      const readers = [];
      for (let round = 0; round < 100; round++) {
        await workload.transact(writer, table, 1 + random(120), round < 45 ? 75 : 5);
        if (random(6) === 0)
          readers.push({ client: server.connect().begin({ snapshotNow: true }), rows: workload.committed });
        if (readers.length > 0 && random(5) === 0) {
          const [{ client, rows }] = readers.splice(random(readers.length), 1);
          await workload.verify(client, table, rows);
          expect(await table.check(client.context)).toEqual([]);
          await client.commit();
        }
      }
      for (const { client } of readers) await client.commit();
      await workload.verify(writer.begin(), table, workload.committed);
      await writer.commit();
      expect(server.status().Innodb_buffer_pool_pages_evicted).toBeGreaterThan(100);

      // Once every row is deleted and purged, each index is back to its root, and no long value is left.
      await writer.deleteAll(table);
      await server.purged();
      table.analyze();
      const trees =
        definition.indexes.filter(({ kind }) => kind !== 'fulltext').length +
        (definition.indexes[0].kind === 'primary' ? 0 : 1);
      const { rows, dataBytes, indexBytes } = table.statistics();
      expect({ rows, pages: (dataBytes + indexBytes) / 4096 }).toEqual({ rows: 0, pages: trees });
      await server.stop();
    },
  );
});
