/** The bodies of the undo records for rows, as `UndoType` describes them: how each is written, and read back. */
import { copyBytes, readUint16, writeUint16 } from '@handlerton/core/parts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import { packedSize, packKey, unpackKey } from '../record/packed-key.ts';
import { SYSTEM_FIELDS_SIZE } from '../record/system-fields.ts';
import type { Tuple } from '../record/tuple.ts';
import type { Address } from '../tablespace/file-page.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { UNDO_BODY, UNDO_TRAILER_SIZE, UndoType, undoLengthAt, undoTypeAt } from '../undo/undo-record.ts';

const Patch = { offset: SYSTEM_FIELDS_SIZE, length: SYSTEM_FIELDS_SIZE + 2, bytes: SYSTEM_FIELDS_SIZE + 4 } as const;
const IMAGE = 2;

export function logInsert(transaction: Transaction, table: StoredTable, record: Tuple): Address {
  const log = transaction.undoLog();
  const frame = log.open(UndoType.insert, table, packedSize(table.keyFields, record));
  packKey(table.keyFields, record, frame.bytes, log.body);
  return transaction.closeUndo(frame, UndoType.insert);
}

/** Saves the bytes of `old` from `start` to `end`, which are about to be overwritten. */
export function logPatch(
  transaction: Transaction,
  table: StoredTable,
  old: Tuple,
  start: number,
  end: number,
): Address {
  const log = transaction.undoLog();
  const keyAt = Patch.bytes + end - start;
  const frame = log.open(UndoType.patch, table, keyAt + packedSize(table.keyFields, old));
  const { body } = log;
  const system = old.starts[table.keyFields.length];
  copyBytes(old.bytes, system, system + SYSTEM_FIELDS_SIZE, frame.bytes, body);
  writeUint16(frame.bytes, body + Patch.offset, start - old.origin);
  writeUint16(frame.bytes, body + Patch.length, end - start);
  copyBytes(old.bytes, start, end, frame.bytes, body + Patch.bytes);
  packKey(table.keyFields, old, frame.bytes, body + keyAt);
  return transaction.closeUndo(frame, UndoType.patch);
}

/** Saves the whole of `old`. */
export function logImage(transaction: Transaction, table: StoredTable, type: number, old: Tuple): Address {
  const log = transaction.undoLog();
  const frame = log.open(type, table, IMAGE + old.end - old.start);
  writeUint16(frame.bytes, log.body, old.origin - old.start);
  copyBytes(old.bytes, old.start, old.end, frame.bytes, log.body + IMAGE);
  return transaction.closeUndo(frame, type);
}

/** Copies the clustered key out of the undo record at `at`. */
export function keyInUndo(table: StoredTable, page: Uint8Array, at: number, key: Tuple): Tuple {
  const body = at + UNDO_BODY;
  switch (undoTypeAt(page, at)) {
    case UndoType.insert:
      return unpackKey(table.keyFields, page, body, key);
    case UndoType.patch:
      return unpackKey(table.keyFields, page, body + Patch.bytes + readUint16(page, body + Patch.length), key);
    default:
      return table.clustered.clusteredKeyOf(page, imageOrigin(page, at), key);
  }
}

/** The origin of the old record within an undo record that has a whole one. */
export function imageOrigin(page: Uint8Array, at: number): number {
  return at + UNDO_BODY + IMAGE + readUint16(page, at + UNDO_BODY);
}

/** Copies the old record out of an undo record to the start of `target`, and returns its origin there. */
export function copyImage(page: Uint8Array, at: number, target: Uint8Array): number {
  copyBytes(page, at + UNDO_BODY + IMAGE, at + undoLengthAt(page, at) - UNDO_TRAILER_SIZE, target, 0);
  return readUint16(page, at + UNDO_BODY);
}

/** Turns a copy of a record back into its earlier version. `system` is the offset of its system fields. */
export function applyPatch(page: Uint8Array, at: number, target: Uint8Array, origin: number, system: number): void {
  const body = at + UNDO_BODY;
  const start = body + Patch.bytes;
  copyBytes(page, body, body + SYSTEM_FIELDS_SIZE, target, system);
  copyBytes(
    page,
    start,
    start + readUint16(page, body + Patch.length),
    target,
    origin + readUint16(page, body + Patch.offset),
  );
}
