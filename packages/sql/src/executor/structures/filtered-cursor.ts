import type { Awaitable, IndexCursor, Row, RowTest } from '@handlerton/core';

/** A cursor that returns only rows which pass `test`: the engine's own if it takes the condition, or else a wrapper. */
export function filteredCursor(cursor: IndexCursor, test: RowTest): IndexCursor {
  if (cursor.filter) {
    cursor.filter(test);
    return cursor;
  }
  const passing = (first: Awaitable<Row | undefined>): Awaitable<Row | undefined> => {
    for (let row = first; ; row = cursor.next()) {
      if (row instanceof Promise) return row.then(passing);
      if (row === undefined || test(row)) return row;
      cursor.reject?.();
    }
  };
  return {
    next: () => passing(cursor.next()),
    seek: (range) => cursor.seek(range),
    expect: cursor.expect?.bind(cursor),
    limit: cursor.limit?.bind(cursor),
    position: cursor.position?.bind(cursor),
    reject: cursor.reject?.bind(cursor),
    close: cursor.close?.bind(cursor),
  };
}
