import type { Row } from '@handlerton/core';
import { crc32c, type StoreCursor } from '@handlerton/core/parts';
import type { RowDecoder } from './row-codec.ts';

/** The room that deleted rows have left, as a list through the file. */
export interface FreeSpace {
  /** The hole that was made last. */
  firstFree: number;
  freeBytes: number;
}

/** A stretch of the data file, as a check or a repair finds it. */
export interface Extent {
  /** `part` continues a row, and `damaged` is anything that cannot be trusted. */
  readonly kind: 'row' | 'part' | 'free' | 'damaged';
  readonly offset: number;
  readonly size: number;
  /** The offsets of a row's further parts. */
  readonly parts?: readonly number[];
}

/** One of the two ways in which rows are laid out in a data file. A row's position is the offset at which it starts. */
export interface RowFile {
  /** The rows that start before `end`, in the order of the file. */
  scan(decode: RowDecoder, end: number): StoreCursor;
  reader(decode: RowDecoder): (position: number) => Row | undefined;
  /** @param atEnd Leave the holes alone, since others are reading. */
  insert(row: Row, atEnd: boolean): number;
  update(position: number, row: Row): void;
  delete(position: number): void;
  /** Work that waits until no scan of a writing statement is open. */
  tidy?(): void;
  /** Goes through the whole file, verifying every checksum and trusting no list. */
  survey(): Iterable<Extent>;
  /** Makes a hole of an extent, whatever it holds. */
  release(offset: number, size: number): void;
  /** The hole after this one in the list. */
  nextFree(offset: number): number;
}

/** The position is mixed in, so that a row's bytes do not pass for a row anywhere else, as within a BLOB. */
export function rowChecksum(bytes: Uint8Array, start: number, end: number, position: number): number {
  return (crc32c(bytes, start, end) ^ position) >>> 0;
}
