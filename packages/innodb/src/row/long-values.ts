/**
 * The life of a chain of overflow pages. Versions of a row share the chains of the columns that did not change, so a
 * chain is owned by undo records and not by rows: one for its writing, which a rollback acts on, and one for its
 * release, which purge acts on. Pages are taken and freed together with the pointer to them, so a crash leaks none.
 */
import { writeUint32 } from '@handlerton/core/parts';
import type { Space } from '../buffer/space.ts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import { rowTooLarge } from '../errors.ts';
import { maxRecordSize } from '../page/index-page.ts';
import { linkPart, nextPartOf, writePart } from '../page/overflow-page.ts';
import { longestLocalField, POINTER_SIZE, pointOffPage } from '../record/external-field.ts';
import { TWO_BYTES } from '../record/record-layout.ts';
import type { Tuple } from '../record/tuple.ts';
import { type Address, NO_PAGE, PageType } from '../tablespace/file-page.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { UNDO_BODY, UndoType } from '../undo/undo-record.ts';

const BODY_SIZE = 4;

export function fitsOnPage(table: StoredTable, record: Tuple): boolean {
  return record.end - record.start <= maxRecordSize(table.space.pageSize);
}

/** Moves the longest values of a clustered record off the page until it fits. Frames fetched before are void. */
export function storeLongValues(transaction: Transaction, table: StoredTable, record: Tuple): void {
  const { localPrefix } = table;
  for (const field of fieldsToMove(table, record)) {
    const start = record.starts[field];
    const firstPage = writeChain(transaction, table, record.bytes, start + localPrefix, start + record.lengths[field]);
    pointOffPage(record, field, localPrefix, table.spaceId, firstPage);
  }
  table.clustered.layout.finish(record);
}

/** Leaves a chain to purge. This must follow the undo record of the row, whose purge may still read the value. */
export function releaseLongValue(transaction: Transaction, table: StoredTable, firstPage: number): void {
  logChain(transaction, table, UndoType.valueReleased, firstPage);
}

/** Frees the first page that is left of the chain of an undo record. False if none is. */
export function freeNextPart(table: StoredTable, undoSpace: Space, undoRecord: Address): boolean {
  const pointer = undoRecord + UNDO_BODY;
  const pageNumber = undoSpace.read32(pointer);
  if (pageNumber === NO_PAGE) return false;
  table.space.mini.atomically(() => {
    undoSpace.write32(pointer, nextPartOf(table.space.glance(pageNumber)));
    table.clustered.tree.home.leaves.releasePage(pageNumber);
  });
  return true;
}

function fieldsToMove(table: StoredTable, record: Tuple): number[] {
  const { lengths } = record;
  const limit = maxRecordSize(table.space.pageSize);
  const candidates = table.clustered.layout.fields
    .flatMap((field, index) => (field.long && index >= table.keyFields.length ? [index] : []))
    .filter((index) => lengths[index] > longestLocalField(table.localPrefix))
    .sort((a, b) => lengths[b] - lengths[a]);
  let size = record.end - record.start;
  for (const [count, index] of candidates.entries()) {
    size -= lengths[index] - table.localPrefix - POINTER_SIZE - (lengths[index] < TWO_BYTES ? 1 : 0);
    if (size <= limit) return candidates.slice(0, count + 1);
  }
  throw rowTooLarge(limit);
}

function writeChain(
  transaction: Transaction,
  table: StoredTable,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  const { space } = table;
  let [first, last] = [NO_PAGE, NO_PAGE];
  for (let done = start; done < end; ) {
    space.store.prepareChange();
    if (first === NO_PAGE) transaction.undoLog().reserve(BODY_SIZE);
    last = space.mini.atomically(() => {
      const frame = space.createPage(table.clustered.tree.home.leaves.takePage(), PageType.overflow);
      done = writePart(space, frame, bytes, done, end);
      if (first === NO_PAGE) logChain(transaction, table, UndoType.valueStored, frame.pageNumber);
      else linkPart(space, last, frame.pageNumber);
      return frame.pageNumber;
    });
    if (first === NO_PAGE) first = last;
  }
  return first;
}

function logChain(transaction: Transaction, table: StoredTable, type: number, firstPage: number): void {
  const log = transaction.undoLog();
  const frame = log.open(type, table, BODY_SIZE);
  writeUint32(frame.bytes, log.body, firstPage);
  transaction.closeUndo(frame, type);
}
