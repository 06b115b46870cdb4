import { compareRanges } from '../../bytes/byte-ranges.ts';
import type { Value } from '../../values/value.ts';
import type { ColumnCodec } from './codec.ts';

/** A codec whose values all take `bytes` bytes and, unless `compare` is given, sort as those bytes do. */
export function fixedCodec<Stored extends NonNullable<Value>>(
  bytes: number,
  read: (source: Uint8Array, offset: number) => Stored,
  write: (value: Stored, target: Uint8Array, offset: number) => number,
  compare: ColumnCodec['compare'] = compareRanges,
): ColumnCodec {
  return { fixedBytes: bytes, size: () => bytes, write, read, compare };
}
