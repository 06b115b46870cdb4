/** The changes to an index page, each with the redo that it writes, and the way back from any redo to its change. */
import { copyBytes, readUint16, writeUint16 } from '@handlerton/core/parts';
import type { Frame } from '../buffer/frame.ts';
import { type MiniTransaction, UNLOGGED } from '../buffer/mini-transaction.ts';
import { RedoType } from '../redo/redo-record.ts';
import { IndexHeader, maxTransactionIdOf } from './index-page.ts';
import { RECORD_HEADER_SIZE, type RecordSpan, setDeleted } from './record-header.ts';
import { insertRecord, removeRecord, repackRecords } from './record-list.ts';

export function insertOnPage(
  mini: MiniTransaction,
  frame: Frame,
  previous: number,
  { bytes, start, origin, end }: RecordSpan,
  freedHeaderSize: number,
): number {
  const at = mini.record(frame, RedoType.insert, 8 + end - start);
  if (at !== UNLOGGED) {
    const { redo } = mini;
    writeUint16(redo, at, previous);
    writeUint16(redo, at + 2, origin - start);
    writeUint16(redo, at + 4, end - start);
    writeUint16(redo, at + 6, freedHeaderSize);
    copyBytes(bytes, start, end, redo, at + 8);
  }
  return insertRecord(mini.change(frame), previous, bytes, start, origin - start, end - start, freedHeaderSize);
}

export function removeFromPage(mini: MiniTransaction, frame: Frame, origin: number, size: number): void {
  frame.dismissWatchers();
  removeRecord(mini.change(frame), origin, size);
  const at = mini.record(frame, RedoType.remove, 4);
  if (at === UNLOGGED) return;
  writeUint16(mini.redo, at, origin);
  writeUint16(mini.redo, at + 2, size);
}

export function repackPage(mini: MiniTransaction, frame: Frame, sizes: readonly number[]): void {
  frame.dismissWatchers();
  repackRecords(mini.change(frame), sizes);
  const at = mini.record(frame, RedoType.repack, 2 + 2 * sizes.length);
  if (at === UNLOGGED) return;
  writeUint16(mini.redo, at, sizes.length / 2);
  for (let index = 0; index < sizes.length; index++) writeUint16(mini.redo, at + 2 + 2 * index, sizes[index]);
}

export function markOnPage(mini: MiniTransaction, frame: Frame, origin: number, deleted: boolean): void {
  setDeleted(mini.change(frame), origin, deleted);
  mini.logBytes(frame, origin - RECORD_HEADER_SIZE, origin - RECORD_HEADER_SIZE + 1);
}

export function raiseMaxTransactionId(mini: MiniTransaction, frame: Frame, id: number): void {
  if (id > maxTransactionIdOf(frame.bytes)) mini.write48(frame, IndexHeader.maxTransactionId, id);
}

/** The size of the body of a redo record, which starts at `at`. */
export function redoBodySize(type: number, redo: Uint8Array, at: number): number {
  switch (type) {
    case RedoType.write:
      return 4 + readUint16(redo, at + 2);
    case RedoType.insert:
      return 8 + readUint16(redo, at + 4);
    case RedoType.remove:
      return 4;
    case RedoType.repack:
      return 2 + 4 * readUint16(redo, at);
    default:
      return 0;
  }
}

export function applyRedo(type: number, redo: Uint8Array, at: number, page: Uint8Array): void {
  const word = (index: number): number => readUint16(redo, at + 2 * index);
  switch (type) {
    case RedoType.write:
      copyBytes(redo, at + 4, at + 4 + word(1), page, word(0));
      break;
    case RedoType.insert:
      insertRecord(page, word(0), redo, at + 8, word(1), word(2), word(3));
      break;
    case RedoType.remove:
      removeRecord(page, word(0), word(1));
      break;
    case RedoType.repack:
      repackRecords(
        page,
        Array.from({ length: 2 * word(0) }, (_, index) => word(1 + index)),
      );
  }
}
