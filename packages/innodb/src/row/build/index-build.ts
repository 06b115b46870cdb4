/**
 * Builds a secondary index from a snapshot. Its entries are sorted, and then laid into the leaves from left to right.
 * Each full page adds a pointer to the level above, so the tree grows from the bottom up, with no search.
 */

import type { Row, Session, Task } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import { insertIntoLeaf, leafForInsert, placeForInsert } from '../../btree/leaf-changes.ts';
import { SpillFile } from '../../dictionary/spill-file.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import { rowMissing } from '../../errors.ts';
import { Tuple } from '../../record/tuple.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import { EVERYTHING, planRead } from '../read/range-cursor.ts';
import { SnapshotCursor } from '../read/snapshot-cursor.ts';
import type { TableRows } from '../table-rows.ts';
import { hasUniqueKey } from '../write/secondary-writer.ts';
import { RecordSorter } from './record-sorter.ts';

const ROWS_BETWEEN_PAUSES = 256;

export interface IndexBuild {
  readonly rows: TableRows;
  /** Whose snapshot the rows are read in. */
  readonly reader: Transaction;
  readonly session: Session;
  readonly sortBufferBytes: number;
  /** How full to make each leaf, in percent. */
  readonly fillFactor: number;
}

/** Fills an empty index. Returns an entry that repeats a unique key, if there is one. */
export function* buildIndex(index: StoredIndex, build: IndexBuild): Task<Tuple | undefined> {
  const { tree, layout, uniqueFields } = index;
  const { store, pageSize } = tree.space;
  const spill = new SpillFile(build.rows.table.file, 'runs');
  const sorter = new RecordSorter(layout, build.sortBufferBytes, spill, () => build.session.pause());
  let duplicate: Tuple | undefined;
  const previousKey = new Tuple();
  tree.reserve = pageSize * (1 - build.fillFactor / 100);
  try {
    yield* collectEntries(index, sorter, build);
    yield* sorter.drain((entry) => {
      store.prepareChange();
      if (hasUniqueKey(index, entry)) {
        if (previousKey.count > 0 && layout.compare(previousKey, uniqueFields, entry.bytes, entry.origin) === 0) {
          duplicate = layout.finish(new Tuple().copy(entry, entry.count, layout.headroom));
          return false;
        }
        previousKey.copy(entry, uniqueFields);
      }
      const leaf = leafForInsert(tree, entry);
      insertIntoLeaf(tree, leaf, placeForInsert(tree, leaf, entry), entry, 0);
      return true;
    });
  } finally {
    spill.remove();
  }
  return duplicate;
}

/** The columns from which the entries of some indexes are made. */
export function columnsOf(indexes: readonly StoredIndex[]): number[] {
  return indexes.flatMap(({ layout }) => layout.fields.map((field) => field.column).filter((column) => column >= 0));
}

/** The row of an entry, as the build's snapshot has it. */
export function rowOf(index: StoredIndex, entry: Tuple, { rows, reader, session }: IndexBuild): Row {
  const { table } = rows;
  const plan = planRead(rows, table.clustered, { columns: table.clustered.covers }, false);
  const row = new SnapshotCursor(plan, reader, session).fetch(table.positionOf(index, entry.bytes, entry.origin));
  if (row === undefined) throw rowMissing(table.definition.name);
  return row;
}

function* collectEntries(index: StoredIndex, sorter: RecordSorter, { rows, reader, session }: IndexBuild): Task<void> {
  const { clustered, hasRowId } = rows.table;
  const plan = planRead(rows, clustered, { columns: columnsOf([index]), positions: hasRowId }, false);
  const cursor = new SnapshotCursor(plan, reader, session);
  cursor.seek(EVERYTHING);
  try {
    for (let count = 1; ; count++) {
      const next = cursor.next();
      const row = next instanceof Promise ? yield* resultOf(next) : next;
      if (row === undefined) return;
      sorter.add(index.entryOf(row, Number(cursor.position())));
      if (count % ROWS_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    }
  } finally {
    cursor.close();
  }
}
