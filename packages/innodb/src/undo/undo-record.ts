/**
 * What a transaction writes before each change, so that the change can be undone, older versions can be read, and
 * purge can later remove what nobody needs.
 *
 *     page:    38 where the records of the previous page end   40 records ...   a length of 0
 *     record:  0 length (2)   2 type (1)   3 space id (4)   7 body ...   its own offset (2), to walk backwards
 */
import { readUint16, readUint32 } from '@handlerton/core/parts';
import { PAGE_BODY } from '../tablespace/file-page.ts';

export const PREVIOUS_END: number = PAGE_BODY;
export const FIRST_UNDO_RECORD: number = PAGE_BODY + 2;

export const UNDO_TYPE = 2;
export const UNDO_SPACE = 3;
export const UNDO_BODY = 7;
export const UNDO_TRAILER_SIZE = 2;

export const UndoType = {
  /** Starts a transaction's log. Its id (6), its commit number (6) and its XID (6), each 0 until it has one. */
  begin: 1,
  /** A new row. Its packed key. */
  insert: 2,
  /** A few bytes changed in place. Old id and roll pointer (13), offset from the origin (2), length (2), old bytes, key. */
  patch: 3,
  /** Any other change that leaves no index entry behind. The old record's header size (2), and the old record. */
  update: 4,
  /** The same, but index entries were delete-marked. */
  rekey: 5,
  /** The same, but the row and all its entries were delete-marked. */
  delete: 6,
  /** A chain of overflow pages was written, which a rollback frees. Its first page (4). */
  valueStored: 7,
  /** A chain of overflow pages was given up, which purge frees. Its first page (4). */
  valueReleased: 8,
} as const;

export const BEGIN_TRANSACTION_ID: number = UNDO_BODY;
export const BEGIN_COMMIT_NUMBER: number = UNDO_BODY + 6;
export const BEGIN_XID: number = UNDO_BODY + 12;
export const BEGIN_BODY_SIZE = 18;

export const undoLengthAt = (page: Uint8Array, offset: number): number => readUint16(page, offset);
export const undoTypeAt = (page: Uint8Array, offset: number): number => page[offset + UNDO_TYPE];
export const undoSpaceAt = (page: Uint8Array, offset: number): number => readUint32(page, offset + UNDO_SPACE);
