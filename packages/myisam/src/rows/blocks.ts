/**
 * The blocks of the dynamic format. They follow each other without gaps, and each opens with its kind (1), a check byte
 * (1) and its size in units of four bytes (2).
 *
 *     whole   header | checksum (4) | a row's image
 *     first   header | checksum (4) | next part (6) | the start of an image
 *     part    header | checksum (4) | next part (6) | more of it
 *     hole    header | checksum (4) | next hole (6) | previous hole (6)
 *
 * The checksum of a whole or first block is that of its row's data, and any other is that of its own header.
 */
import { readUint16, readUint32, writeUint16, writeUint32 } from '@handlerton/core/parts';
import { rowChecksum } from './row-file.ts';

export const WHOLE = 0xa1;
export const FIRST = 0xa2;
export const PART = 0xa3;
export const HOLE = 0xa4;

export const HEADER_BYTES = 4;
export const CHECKSUM = 4;
export const WHOLE_DATA = 8;
export const NEXT = 8;
export const PART_DATA = 14;
export const PREVIOUS_HOLE = 14;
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

/** Without the checksum of a row, the header gets its own. */
export function writeHeader(bytes: Uint8Array, kind: number, { offset, size }: Block, checksum?: number): void {
  bytes[0] = kind;
  writeUint16(bytes, UNITS, size / UNIT);
  bytes[CHECK] = kind ^ bytes[UNITS] ^ bytes[UNITS + 1];
  writeUint32(bytes, CHECKSUM, checksum ?? rowChecksum(bytes, 0, HEADER_BYTES, offset));
}

/** Whether the header at `at` is a sound one of a part or a hole, and belongs at this offset of the file. */
export function isSound(bytes: Uint8Array, at: number, kind: number, offset: number): boolean {
  return bytes[at] === kind && readUint32(bytes, at + CHECKSUM) === rowChecksum(bytes, at, at + HEADER_BYTES, offset);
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
