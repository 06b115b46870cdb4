import { type Row, type RowPosition, resultOf, type Task } from '@handlerton/core';
import { keyOf, sameValue } from '@handlerton/core/parts';
import type { Image } from '../../binlog/format/rows-event.ts';
import { type FoundRow, visitRows } from '../../executor/write/key-search.ts';
import type { OpenTable } from '../../session/table-use.ts';

/** Finds and locks the row that an image is of: by a unique key, or else by all its values, on an index or in a scan. */
export function* findImage(open: OpenTable, image: Image): Task<FoundRow | undefined> {
  const { indexes, columns } = open.schema;
  const isSame = (row: Row): boolean =>
    columns.every(({ generated }, i) => generated || image[i] === undefined || sameValue(row[i], image[i]));
  const index = indexes.findIndex(
    ({ kind, parts }) =>
      kind !== 'fulltext' && kind !== 'spatial' && parts.every(({ column }) => (image[column] ?? null) !== null),
  );
  if (index < 0 || !('indexCursor' in open.table)) return yield* scanFor(open, isSame);
  let match: FoundRow | undefined;
  yield* visitRows(open, index, keyOf(image as Row, indexes[index].parts), (found) => {
    if (indexes[index].kind !== 'plain' || isSame(found.row)) match = found;
    return !match;
  });
  return match;
}

function* scanFor({ table, schema, context }: OpenTable, isSame: (row: Row) => boolean): Task<FoundRow | undefined> {
  const cursor = table.scan(
    { columns: [...schema.columns.keys()], lock: { mode: 'exclusive' }, positions: true },
    context,
  );
  try {
    for (let row = yield* resultOf(cursor.next()); row; row = yield* resultOf(cursor.next())) {
      if (isSame(row)) return { row: [...row], position: cursor.position?.() as RowPosition };
    }
    return undefined;
  } finally {
    cursor.close?.();
  }
}
