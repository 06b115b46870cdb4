/** A column's attributes as information_schema and SHOW write them. */
import { type DataType, DateTime, type Value } from '@handlerton/core';
import type { ColumnSchema } from '../catalog/schema.ts';
import type { Environment } from '../expressions/environment.ts';
import { textFormatter } from '../expressions/index.ts';
import { sessionZone } from '../expressions/temporal/time-zone.ts';
import { hexOf } from '../expressions/text/bytes.ts';

/** CURRENT_TIMESTAMP, with the column's digits. */
export function nowText(type: DataType): string {
  const digits = 'fractionDigits' in type ? type.fractionDigits : 0;
  return digits > 0 ? `CURRENT_TIMESTAMP(${digits})` : 'CURRENT_TIMESTAMP';
}

/** A default's value without quotes. Bits and bytes are written as literals. */
export function valueText(value: NonNullable<Value>, type: DataType, environment: Environment): string {
  if (type.kind === 'bit') return `b'${value.toString(2)}'`;
  if (value instanceof Uint8Array) return value.length > 0 ? `0x${hexOf(value)}` : '';
  const isInstant = type.kind === 'timestamp' && value instanceof DateTime;
  return textFormatter(type)(isInstant ? sessionZone(environment).fromUtc(value) : value);
}

export function defaultText(column: ColumnSchema, environment: Environment): string | undefined {
  switch (column.default?.kind) {
    case undefined:
      return undefined;
    case 'now':
      return nowText(column.type);
    case 'expression':
      return column.default.expression;
    case 'value':
      return column.default.value === null ? undefined : valueText(column.default.value, column.type, environment);
  }
}

export function extraText(column: ColumnSchema): string {
  const extras = [
    column.autoIncrement && 'auto_increment',
    column.default && column.default.kind !== 'value' && 'DEFAULT_GENERATED',
    column.onUpdateNow && `on update ${nowText(column.type)}`,
    column.generated && (column.generated.stored ? 'STORED GENERATED' : 'VIRTUAL GENERATED'),
    column.invisible && 'INVISIBLE',
  ];
  return extras.filter(Boolean).join(' ');
}
