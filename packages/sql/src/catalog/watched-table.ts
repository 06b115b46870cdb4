import {
  type Context,
  type Row,
  type RowPosition,
  resultOf,
  type Table,
  type Task,
  type WritableTable,
} from '@handlerton/core';
import type { OpenTables } from './open-tables.ts';
import type { TableSchema } from './schema.ts';
import { storesOf } from './stores.ts';

/** Shows `watcher` each row that is written to a table, until the result is called. Nobody may be using it now. */
export function* watchWrites(tables: OpenTables, schema: TableSchema, watcher: (row: Row) => void): Task<() => void> {
  let isWatching = true;
  const swaps: [id: number, table: Table, watched: Table][] = [];
  for (const store of storesOf(schema)) {
    const table = yield* resultOf(tables.get(store));
    swaps.push([store.definition.id, table, watchedTable(table, (row) => isWatching && watcher(row))]);
  }
  for (const [id, table, watched] of swaps) tables.swap(id, table, watched);
  if (schema.partitioning) yield* tables.close(schema.definition.id);
  return () => {
    isWatching = false;
    for (const [id, table, watched] of swaps) tables.swap(id, watched, table);
  };
}

/** The same table, but it shows `watcher` each row that is about to be written, as it was and as it will be. */
function watchedTable(table: Table, watcher: (row: Row) => void): Table {
  const writable = table as WritableTable;
  const writes: Record<PropertyKey, unknown> = {
    insert(row: Row, context: Context, overwriting?: boolean) {
      watcher(row);
      return writable.insert(row, context, overwriting);
    },
    update(position: RowPosition, before: Row, after: Row, context: Context) {
      watcher(before);
      watcher(after);
      return writable.update(position, before, after, context);
    },
    delete(position: RowPosition, row: Row, context: Context) {
      watcher(row);
      return writable.delete(position, row, context);
    },
  };
  return new Proxy(table, {
    get(target, name) {
      const member = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return Object.hasOwn(writes, name) ? writes[name] : member.bind(target);
    },
  });
}
