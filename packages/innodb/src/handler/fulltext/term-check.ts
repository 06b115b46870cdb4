import { type Row, type RowPosition, resultOf, type Session, type Task } from '@handlerton/core';
import { sameValue } from '@handlerton/core/parts';
import { EVERYTHING, planRead } from '../../row/read/range-cursor.ts';
import { SnapshotCursor } from '../../row/read/snapshot-cursor.ts';
import { checkTable } from '../../row/table-check.ts';
import type { TableRows } from '../../row/table-rows.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import type { TermTable } from './term-table.ts';

const ROWS_BETWEEN_PAUSES = 64;

/** Verifies the pages of a full-text index, and that it has the terms of the rows and no others. */
export function* checkTerms(rows: TableRows, terms: TermTable, reader: Transaction, session: Session): Task<string[]> {
  const about = `Full-text index '${terms.index.name}'`;
  const faults = yield* checkTable(terms.rows, reader, session);
  if (faults.length > 0) return faults.map((fault) => `${about}: ${fault}`);

  const cursorOn = (of: TableRows): SnapshotCursor => {
    const { clustered } = of.table;
    return new SnapshotCursor(
      planRead(of, clustered, { columns: clustered.covers, positions: true }, false),
      reader,
      session,
    );
  };
  const finder = cursorOn(terms.rows);
  let [expected, lacking] = [0, 0];
  yield* visit(cursorOn(rows), session, (row, position) => {
    for (const entry of terms.entriesOf({ row, position })) {
      const stored = finder.fetch(terms.rows.table.positionOfRow(entry));
      if (!stored?.every((value, column) => sameValue(value, entry[column]))) lacking++;
      expected++;
    }
  });
  if (lacking > 0) return [`${about} lacks ${lacking} of the words of the rows`];
  const count = yield* visit(cursorOn(terms.rows), session, () => {});
  return count === expected ? [] : [`${about} has ${count} entries for ${expected} words`];
}

function* visit(cursor: SnapshotCursor, session: Session, see: (row: Row, at: RowPosition) => void): Task<number> {
  cursor.seek(EVERYTHING);
  try {
    for (let count = 0; ; count++) {
      const row = yield* resultOf(cursor.next());
      if (row === undefined) return count;
      see(row, cursor.position());
      if (count % ROWS_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    }
  } finally {
    cursor.close();
  }
}
