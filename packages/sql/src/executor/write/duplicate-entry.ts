import type { DataType, Row, SqlError, Value } from '@handlerton/core';
import { keyOf } from '@handlerton/core/parts';
import type { TableSchema } from '../../catalog/schema.ts';
import { duplicateKey } from '../../errors/write-errors.ts';
import { textFormatter } from '../../expressions/index.ts';

const LONGEST_ENTRY = 64;

/** Error 1062, for a row that repeats a key of one of a table's indexes. */
export function duplicateEntry(schema: TableSchema, index: number, row: Row): SqlError {
  const { name, parts } = schema.indexes[index];
  const texts = keyOf(row, parts).map((value, i) => textOf(value, schema.columns[parts[i].column].type));
  return duplicateKey([...texts.join('-')].slice(0, LONGEST_ENTRY).join(''), `${schema.name}.${name}`);
}

function textOf(value: Value, type: DataType): string {
  if (value instanceof Uint8Array) return Array.from(value, printable).join('');
  return value === null || type.kind === 'bit' ? String(value) : textFormatter(type)(value);
}

function printable(byte: number): string {
  return byte >= 0x20 && byte < 0x7f
    ? String.fromCharCode(byte)
    : `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}
