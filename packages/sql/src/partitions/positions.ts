/**
 * The position of a row in a partitioned table:
 *
 *     the leaf's own position | whether that is a number (1) | the leaf (2)
 *
 * A number is written as a big-endian double, whose bytes sort as it does.
 */
import type { RowPosition } from '@handlerton/core';
import { readUint16, writeUint16 } from '@handlerton/core/parts';

const TRAILER = 3;
const NUMBER_BYTES = 8;

export function positionIn(leaf: number, own: RowPosition): Uint8Array {
  const length = typeof own === 'number' ? NUMBER_BYTES : own.length;
  const position = new Uint8Array(length + TRAILER);
  if (typeof own === 'number') new DataView(position.buffer).setFloat64(0, own);
  else position.set(own);
  position[length] = Number(typeof own === 'number');
  writeUint16(position, length + 1, leaf);
  return position;
}

export function splitPosition(position: RowPosition): [leaf: number, own: RowPosition] {
  const bytes = position as Uint8Array;
  const length = bytes.length - TRAILER;
  const own = bytes[length] ? new DataView(bytes.buffer, bytes.byteOffset).getFloat64(0) : bytes.subarray(0, length);
  return [readUint16(bytes, length + 1), own];
}
