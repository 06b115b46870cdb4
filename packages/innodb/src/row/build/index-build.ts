/**
 * Builds a secondary index while nobody writes to the table. Its entries are sorted, and then laid into the leaves from
 * left to right. Each full page adds a pointer to the level above, so the tree grows from the bottom up, with no search.
 */
import type { Row, Session, Task } from '@handlerton/core';
import { insertIntoLeaf, leafForInsert, placeForInsert } from '../../btree/leaf-changes.ts';
import { TreeCursor } from '../../btree/tree-cursor.ts';
import { sortPathOf } from '../../dictionary/dictionary.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { StoredTable } from '../../dictionary/stored-table.ts';
import { SUPREMUM } from '../../page/index-page.ts';
import { isDeleted } from '../../page/record-header.ts';
import { Tuple } from '../../record/tuple.ts';
import { hasUniqueKey } from '../write/secondary-writer.ts';
import { RecordSorter } from './record-sorter.ts';

const ROWS_BETWEEN_PAUSES = 256;

export interface BuildSettings {
  readonly sortBufferBytes: number;
  /** How full to make each leaf, in percent. */
  readonly fillFactor: number;
}

/** Fills an empty index. Returns a row that repeats a unique key, if there is one. */
export function* buildIndex(
  table: StoredTable,
  index: StoredIndex,
  settings: BuildSettings,
  session: Session,
): Task<Row | undefined> {
  const { store, pageSize } = table.space;
  const { tree } = index;
  const sorter = new RecordSorter(
    index.layout,
    settings.sortBufferBytes,
    store.disk.vfs,
    sortPathOf(table.definition),
    () => session.pause(),
  );
  let duplicate: Row | undefined;
  const previousKey = new Tuple();
  tree.reserve = pageSize * (1 - settings.fillFactor / 100);
  try {
    yield* collectEntries(table, index, sorter, session);
    yield* sorter.drain((entry) => {
      store.prepareChange();
      if (hasUniqueKey(index, entry)) {
        if (
          previousKey.count > 0 &&
          index.layout.compare(previousKey, previousKey.count, entry.bytes, entry.origin) === 0
        ) {
          duplicate = rowOf(table, index, entry);
          return false;
        }
        previousKey.copy(entry, index.uniqueFields);
      }
      const leaf = leafForInsert(tree, entry);
      insertIntoLeaf(tree, leaf, placeForInsert(tree, leaf, entry), entry, 0);
      return true;
    });
  } finally {
    sorter.close();
  }
  return duplicate;
}

function* collectEntries(table: StoredTable, index: StoredIndex, sorter: RecordSorter, session: Session): Task<void> {
  const decode = table.clustered.decoderFor(
    index.layout.fields.map((field) => field.column).filter((column) => column >= 0),
  );
  const row = table.newRow();
  const cursor = new TreeCursor(table.clustered.tree, false);
  try {
    cursor.open(undefined, true);
    for (let frame = cursor.step(), count = 0; frame; frame = cursor.step()) {
      const { origin } = cursor;
      if (origin === SUPREMUM) continue;
      if (!isDeleted(frame.bytes, origin)) {
        decode(frame.bytes, origin, row);
        sorter.add(index.entryOf(row, table.rowIdOf(frame.bytes, origin)));
      }
      const pause = ++count % ROWS_BETWEEN_PAUSES === 0 ? session.pause() : undefined;
      if (pause) yield pause;
    }
  } finally {
    cursor.close();
  }
}

function rowOf(table: StoredTable, index: StoredIndex, entry: Tuple): Row {
  const { clustered } = table;
  const key = index.clusteredKeyOf(entry.bytes, entry.origin, clustered.probe);
  const { bytes } = clustered.tree.leafFor(key);
  const row = table.newRow();
  clustered.decoderFor(clustered.covers)(bytes, clustered.tree.find(bytes, key), row);
  return row;
}
