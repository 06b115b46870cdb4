import { collationNamed } from '../collations/registry.ts';
import type { DataType } from './data-type.ts';

const LONGEST_BLOB = 2 ** 32 - 1;

/** Nine digits of a DECIMAL take four bytes, and the rest one byte for every two. */
function bytesForDigits(digits: number): number {
  return 4 * Math.floor(digits / 9) + Math.ceil((digits % 9) / 2);
}

/**
 * The size of a type's longest stored value, without any length that is kept beside it.
 *
 * @example
 * maxBytesOf({ kind: 'text', form: 'varying', length: 10, collation: 'utf8mb4_bin' }); // 40
 */
export function maxBytesOf(type: DataType): number {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return type.bytes;
    case 'decimal':
      return bytesForDigits(type.precision - type.scale) + bytesForDigits(type.scale);
    case 'bit':
      return Math.ceil(type.bits / 8);
    case 'enum':
      return type.members.length < 256 ? 1 : 2;
    case 'set':
      return type.members.length > 32 ? 8 : Math.max(Math.ceil(type.members.length / 8), 1);
    case 'year':
      return 1;
    case 'date':
      return 3;
    case 'time':
      return 3 + bytesForDigits(type.fractionDigits);
    case 'timestamp':
      return 4 + bytesForDigits(type.fractionDigits);
    case 'datetime':
      return 5 + bytesForDigits(type.fractionDigits);
    case 'text':
      return type.form === 'large' ? type.length : type.length * collationNamed(type.collation).charset.maxBytes;
    case 'binary':
      return type.length;
    case 'json':
    case 'geometry':
      return LONGEST_BLOB;
    case 'null':
      return 0;
  }
}

/**
 * What a key part counts towards an engine's limit on the length of keys. EXPLAIN's `key_len` is this, with one more
 * byte if the column may be NULL and two more if its length varies.
 *
 * @example
 * keyPartBytes({ kind: 'text', form: 'large', length: 65535, collation: 'utf8mb4_bin' }, 10); // 40
 */
export function keyPartBytes(type: DataType, prefix?: number): number {
  if (!prefix) return maxBytesOf(type);
  return type.kind === 'text' ? prefix * collationNamed(type.collation).charset.maxBytes : prefix;
}
