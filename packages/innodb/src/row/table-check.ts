import { type Row, resultOf, type Session, type Task } from '@handlerton/core';
import { checkTree } from '../btree/tree-check.ts';
import type { StoredIndex } from '../dictionary/stored-index.ts';
import { isCorruption } from '../errors.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { EVERYTHING, planRead } from './read/range-cursor.ts';
import { SnapshotCursor } from './read/snapshot-cursor.ts';
import type { TableRows } from './table-rows.ts';

const ROWS_BETWEEN_PAUSES = 256;

/**
 * Verifies each tree's pages, reads every row and long value, and sees that each secondary index has the entries of
 * those rows and no others. Rows are read in the snapshot of `reader`, so others may write meanwhile.
 */
export function* checkTable(rows: TableRows, reader: Transaction, session: Session): Task<string[]> {
  const faults: string[] = [];
  try {
    for (const index of rows.table.indexes) {
      const fault = yield* checkPages(index, session);
      if (fault !== undefined) faults.push(`Index '${index.name}': ${fault}`);
    }
    if (faults.length === 0) faults.push(...(yield* checkEntries(rows, reader, session)));
  } catch (error) {
    if (!isCorruption(error)) throw error;
    faults.push(error.message);
  }
  return faults;
}

function* checkPages(index: StoredIndex, session: Session): Task<string | undefined> {
  for (const steps = checkTree(index.tree); ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    yield* resultOf(session.pause());
  }
}

function* checkEntries(rows: TableRows, reader: Transaction, session: Session): Task<string[]> {
  const { clustered, secondaries, hasRowId } = rows.table;
  const lacking = new Set<StoredIndex>();
  const expected = yield* countRows(rows, clustered, reader, session, (row, position) => {
    for (const index of secondaries) {
      const entry = index.entryOf(row, hasRowId ? position : 0);
      if (index.tree.find(index.tree.leafFor(entry).bytes, entry) === 0) lacking.add(index);
    }
  });
  const faults = [...lacking].map((index) => `Index '${index.name}' lacks the entry of a row`);
  for (const index of secondaries) {
    const count = yield* countRows(rows, index, reader, session);
    if (count !== expected) faults.push(`Index '${index.name}' has ${count} entries for ${expected} rows`);
  }
  return faults;
}

function* countRows(
  rows: TableRows,
  index: StoredIndex,
  reader: Transaction,
  session: Session,
  visit?: (row: Row, rowId: number) => void,
): Task<number> {
  const request = { columns: visit ? index.covers : [], positions: rows.table.hasRowId };
  const cursor = new SnapshotCursor(planRead(rows, index, request, false), reader, session);
  cursor.seek(EVERYTHING);
  try {
    for (let count = 0; ; count++) {
      const row = yield* resultOf(cursor.next());
      if (row === undefined) return count;
      visit?.(row, Number(cursor.position()));
      if (count % ROWS_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    }
  } finally {
    cursor.close();
  }
}
