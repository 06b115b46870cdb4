/**
 * The two fields after the key of a clustered record, which make it a version.
 *
 *     0 the transaction that wrote it (6)   6 0x80 if that was an insert   7 the address of its undo record (6)
 */
import { readUint48, writeUint48 } from '@handlerton/core/parts';
import type { Address } from '../tablespace/file-page.ts';
import { ROLL_POINTER_SIZE, TRANSACTION_ID_SIZE } from './field.ts';

export const SYSTEM_FIELDS_SIZE: number = TRANSACTION_ID_SIZE + ROLL_POINTER_SIZE;
const FLAGS = 6;
const UNDO_ADDRESS = 7;
const INSERTED = 0x80;

export const writerAt = (bytes: Uint8Array, at: number): number => readUint48(bytes, at);
export const undoAddressAt = (bytes: Uint8Array, at: number): Address => readUint48(bytes, at + UNDO_ADDRESS);
/** The row had no earlier version, and the undo record may be gone. */
export const isFirstVersionAt = (bytes: Uint8Array, at: number): boolean => bytes[at + FLAGS] === INSERTED;

export function writeSystemFields(bytes: Uint8Array, at: number, writer: number, undo: Address, first: boolean): void {
  writeUint48(bytes, at, writer);
  bytes[at + FLAGS] = first ? INSERTED : 0;
  writeUint48(bytes, at + UNDO_ADDRESS, undo);
}
