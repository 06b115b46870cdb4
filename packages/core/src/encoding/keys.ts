import { sliceBytes } from '../bytes/byte-ranges.ts';
import type { KeyPart } from '../contract/definition.ts';
import type { Row, Value } from '../values/value.ts';

function firstCharacters(text: string, count: number): string {
  let end = 0;
  for (let taken = 0; taken < count && end < text.length; taken++) end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  return text.slice(0, end);
}

/**
 * The first `prefix` characters of text, or bytes of a binary string. With no prefix, it is the value itself.
 *
 * @example
 * keyPrefix('naïve', 3); // 'naï'
 */
export function keyPrefix(value: Value, prefix: number | undefined): Value {
  if (!prefix) return value;
  if (typeof value === 'string') return value.length > prefix ? firstCharacters(value, prefix) : value;
  return value instanceof Uint8Array && value.length > prefix ? sliceBytes(value, 0, prefix) : value;
}

/**
 * A row's key in an index, with prefixes cut.
 *
 * @example
 * keyOf([7, 'Ada'], [{ column: 1, prefix: 1 }, { column: 0 }]); // ['A', 7]
 */
export function keyOf(row: Row, parts: readonly KeyPart[]): Value[] {
  return parts.map(({ column, prefix }) => keyPrefix(row[column], prefix));
}
