import type { ColumnDefinition } from '../contract/definition.ts';
import type { DataType } from '../types/data-type.ts';
import type { DateTime } from '../values/date-time.ts';
import type { Integer } from '../values/integer.ts';
import { formatDate, formatDateTime, formatTime } from '../values/temporal-text.ts';
import type { Row, Value } from '../values/value.ts';
import { type JsonEncoder, plainForm } from './plain-values.ts';

const LONGEST_SHOWN = 40;

/** A value as an error message shows it. */
export function described(value: unknown): string {
  if (typeof value === 'string') {
    return `the string ${JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value)}`;
  }
  if (value === null || value === undefined) return String(value);
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object') return `the ${typeof value} ${value}`;
  return Array.isArray(value) ? 'an array' : `an object (${value.constructor?.name ?? 'of no class'})`;
}

/** Makes a function that turns a plain row into a new `Row` with the wanted columns. It throws a `TypeError` that says why not. */
export function rowConverter(
  columns: readonly ColumnDefinition[],
  wanted: readonly number[],
  encodeJson?: JsonEncoder,
): (plain: unknown) => Row {
  const fields = wanted.map((place) => ({ ...columns[place], place, ...plainForm(columns[place].type, encodeJson) }));
  const blank: Value[] = columns.map(() => null);
  return (plain) => {
    if (typeof plain !== 'object' || plain === null) {
      throw new TypeError(`a row must be an array or an object, not ${described(plain)}`);
    }
    const row = blank.slice();
    for (const { name, nullable, place, expected, convert } of fields) {
      const given = Array.isArray(plain) ? plain[place] : propertyOf(plain, name);
      const value = given === null || given === undefined ? (nullable ? null : undefined) : convert(given);
      if (value === undefined) throw new TypeError(`column '${name}' must be ${expected}, not ${described(given)}`);
      row[place] = value;
    }
    return row;
  };
}

/** Names of columns ignore case. */
function propertyOf(row: object, name: string): unknown {
  const isThere = name in Object.prototype ? Object.hasOwn(row, name) : name in row;
  const key = isThere ? name : Object.keys(row).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : Reflect.get(row, key);
}

/**
 * A value of a row or a key, as an ordinary JavaScript value that an engine may give back. DECIMAL, ENUM, SET and the
 * temporal types become text. Integers, floats, strings and bytes stay as they are.
 *
 * @example
 * plainValue(20240229, { kind: 'date' }); // '2024-02-29'
 */
export function plainValue(value: Value, type: DataType): null | number | bigint | string | Uint8Array {
  if (value === null) return null;
  switch (type.kind) {
    case 'decimal':
      return String(value);
    case 'date':
      return formatDate(value as number);
    case 'datetime':
    case 'timestamp':
      return formatDateTime(value as DateTime, type.fractionDigits);
    case 'time':
      return formatTime(value as number, type.fractionDigits);
    case 'enum':
      return type.members[(value as number) - 1] ?? 0;
    case 'set':
      return type.members.filter((_, place) => (BigInt(value as Integer) >> BigInt(place)) & 1n).join(',');
    default:
      return value as Integer | string | Uint8Array;
  }
}

/**
 * A row as an object of ordinary values, by column name.
 *
 * @example
 * insert: (row) => void people.push(plainRow(row, definition.columns))
 */
export function plainRow(
  row: Row,
  columns: readonly ColumnDefinition[],
): Record<string, ReturnType<typeof plainValue>> {
  return Object.fromEntries(columns.map(({ name, type }, place) => [name, plainValue(row[place], type)]));
}
