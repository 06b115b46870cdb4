import type { Context, Row, RowPosition, Table, WritableTable } from '@handlerton/core';

/** The same table, but it shows `watcher` each row that is about to be written, as it was and as it will be. */
export function watchedTable(table: Table, watcher: (row: Row) => void): Table {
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
