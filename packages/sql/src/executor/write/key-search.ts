import type { IndexCursor, IndexedTable, IndexRequest, Key, Row, RowLock, RowPosition, Task } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import type { TableSchema } from '../../catalog/schema.ts';
import type { OpenTable } from '../../session/table-use.ts';

export interface FoundRow {
  readonly row: Row;
  readonly position: RowPosition;
}

const SHARED: RowLock = { mode: 'shared', forConstraint: true };
const EXCLUSIVE: RowLock = { mode: 'exclusive', forConstraint: true };

/** Engines keep their row decoders by request, so each index's requests are made once. */
const requests = new WeakMap<TableSchema, { exists: IndexRequest; wholeRows: IndexRequest }[]>();

function requestsFor(schema: TableSchema, index: number): { exists: IndexRequest; wholeRows: IndexRequest } {
  const all =
    requests.get(schema) ??
    schema.indexes.map((_, place) => ({
      exists: { index: place, columns: [], lock: SHARED },
      wholeRows: { index: place, columns: [...schema.columns.keys()], lock: EXCLUSIVE, positions: true },
    }));
  requests.set(schema, all);
  return all[index];
}

function cursorOn({ table, context }: OpenTable, request: IndexRequest, key: Key): IndexCursor {
  const cursor = (table as IndexedTable).indexCursor(request, context);
  cursor.seek({ kind: 'equal', key });
  return cursor;
}

/** Whether a row has the key. The row, or the gap where it would be, stays locked against change. */
export function* hasKey(open: OpenTable, index: number, key: Key): Task<boolean> {
  const cursor = cursorOn(open, requestsFor(open.schema, index).exists, key);
  try {
    return (yield* resultOf(cursor.next())) !== undefined;
  } finally {
    cursor.close?.();
  }
}

/** Locks each row with the key exclusively, and hands it to `visit`, until that returns false. */
export function* visitRows(
  open: OpenTable,
  index: number,
  key: Key,
  visit: (found: FoundRow) => Task<boolean> | boolean,
): Task<void> {
  const cursor = cursorOn(open, requestsFor(open.schema, index).wholeRows, key);
  try {
    for (let row = yield* resultOf(cursor.next()); row; row = yield* resultOf(cursor.next())) {
      const more = visit({ row: [...row], position: cursor.position?.() as RowPosition });
      if (!(typeof more === 'boolean' ? more : yield* more)) return;
    }
  } finally {
    cursor.close?.();
  }
}

/** The row with a unique key, locked exclusively. */
export function* findRow(open: OpenTable, index: number, key: Key): Task<FoundRow | undefined> {
  let first: FoundRow | undefined;
  yield* visitRows(open, index, key, (found) => {
    first = found;
    return false;
  });
  return first;
}
