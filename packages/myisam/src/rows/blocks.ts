/**
 * The blocks of the dynamic format. They follow each other without gaps, and each opens with its kind (1), a check byte
 * (1) and its size in units of four bytes (2).
 *
 *     whole   header | checksum (4) | a row's image
 *     first   header | checksum (4) | next part (6) | the start of an image
 *     part    header | next part (6) | more of it
 *     hole    header | next hole (6) | previous hole (6) | checksum (4)
 */
import { readUint16, writeUint16 } from '@handlerton/core/parts';

export const WHOLE = 0xa1;
export const FIRST = 0xa2;
export const PART = 0xa3;
export const HOLE = 0xa4;

export const HEADER_BYTES = 4;
export const ROW_CHECKSUM = 4;
export const WHOLE_DATA = 8;
export const FIRST_NEXT = 8;
export const FIRST_DATA = 14;
export const PART_NEXT = 4;
export const PART_DATA = 10;
export const NEXT_HOLE = 4;
export const PREVIOUS_HOLE = 10;
export const HOLE_CHECKSUM = 16;
export const HOLE_BYTES = 20;

export const UNIT = 4;
export const LEAST_BLOCK = 24;
export const GREATEST_BLOCK: number = 0xffff * UNIT;

const CHECK = 1;
const UNITS = 2;

/** A block's place in the file. */
export interface Block {
  readonly offset: number;
  readonly size: number;
}

export function writeHeader(bytes: Uint8Array, at: number, kind: number, size: number): void {
  bytes[at] = kind;
  writeUint16(bytes, at + UNITS, size / UNIT);
  bytes[at + CHECK] = kind ^ bytes[at + UNITS] ^ bytes[at + UNITS + 1];
}

/** The size of the block whose header is at `at`, or zero if that is no header. */
export function blockSize(bytes: Uint8Array, at: number): number {
  const kind = bytes[at];
  const size = readUint16(bytes, at + UNITS) * UNIT;
  const isChecked = bytes[at + CHECK] === (kind ^ bytes[at + UNITS] ^ bytes[at + UNITS + 1]);
  return isChecked && kind >= WHOLE && kind <= HOLE && size >= LEAST_BLOCK ? size : 0;
}

/** The least block with room for so many bytes, header included. */
export function blockFor(bytes: number): number {
  return Math.max(LEAST_BLOCK, Math.ceil(bytes / UNIT) * UNIT);
}
