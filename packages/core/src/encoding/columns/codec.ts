import type { Value } from '../../values/value.ts';

/**
 * The stored form of one type's values, other than NULL. A value must be one that a column of the type can hold.
 *
 * @example
 * const codec = columnCodec({ kind: 'integer', bytes: 4 });
 * const end = codec.write(7, page, offset);
 * codec.read(page, offset, end - offset); // 7
 */
export interface ColumnCodec {
  /** The size of every value, if they all have the same. Then, floats and text apart, values sort as their bytes do. */
  readonly fixedBytes: number | undefined;
  /** How many bytes `write` takes. */
  size(value: NonNullable<Value>): number;
  /** Returns where the value ends. The target must have room. */
  write(value: NonNullable<Value>, target: Uint8Array, offset: number): number;
  /** The result shares no memory with the source. */
  read(source: Uint8Array, offset: number, length: number): Value;
  /** Orders two stored values as `comparatorOf` orders the values themselves. */
  compare(a: Uint8Array, aOffset: number, aLength: number, b: Uint8Array, bOffset: number, bLength: number): number;
}
