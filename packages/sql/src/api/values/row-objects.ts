/** Rows as objects, with the values that mysql2 gives by default. */
import type { DataType, DateTime, Integer, Row } from '@handlerton/core';
import { dayOf, monthOf, yearOf } from '@handlerton/core/internal';
import { textFormatter, typeText } from '../../expressions/index.ts';
import { bytesOfInteger } from '../../expressions/numbers/integers.ts';
import type { ResultColumn } from '../../session/result.ts';
import { bytesForCaller } from '../adapters/buffers.ts';
import type { ColumnInfo, RowObject } from '../types.ts';
import { geometryOf } from './geometry.ts';

export interface RowShape {
  readonly columns: readonly ColumnInfo[];
  objectOf(row: Row): RowObject;
}

/** Takes a value of the form that its column's type gives, and never NULL. */
type Mapper = (value: never) => unknown;

const shapes = new WeakMap<readonly ResultColumn[], RowShape>();

/** A cached plan gives the same array each time, so its shape is made once. */
export function shapeOf(columns: readonly ResultColumn[]): RowShape {
  let shape = shapes.get(columns);
  if (!shape) {
    const infos = columns.map(({ name, type, nullable }) => Object.freeze({ name, type: typeText(type), nullable }));
    shape = { columns: Object.freeze(infos), objectOf: objectMaker(columns) };
    shapes.set(columns, shape);
  }
  return shape;
}

function objectMaker(columns: readonly ResultColumn[]): RowShape['objectOf'] {
  const mappers = columns.map(({ type }) => mapperOf(type));
  // A copy of this has every property as its own already, so that assigning to `__proto__` sets no prototype.
  const template: RowObject = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const names = columns.map(({ name }) => name);
  return (row) => {
    const object = { ...template };
    for (let i = 0; i < names.length; i++) {
      const value = row[i];
      const map = mappers[i];
      object[names[i]] = map && value !== null ? map(value as never) : value;
    }
    return object;
  };
}

function mapperOf(type: DataType): Mapper | undefined {
  switch (type.kind) {
    case 'integer':
    case 'year':
    case 'text':
    case 'null':
      return undefined;
    case 'float':
      return type.bytes === 8 && type.scale === undefined ? undefined : throughText(type, Number);
    case 'json':
      return throughText(type, JSON.parse);
    case 'binary':
      return bytesForCaller;
    case 'bit':
      return (value: Integer) => bytesForCaller(bytesOfInteger(value, Math.ceil(type.bits / 8)));
    case 'geometry':
      return geometryOf;
    case 'date':
      return (date: number) => localDate(date, 0);
    case 'datetime':
    case 'timestamp':
      return ({ date, time }: DateTime) => localDate(date, time);
    case 'decimal':
    case 'time':
    case 'enum':
    case 'set':
      return textFormatter(type);
  }
}

function throughText(type: DataType, parse: (text: string) => unknown): Mapper {
  const format = textFormatter(type);
  return (value) => parse(format(value));
}

/** A reading of the process's own clock. A date with a zero in it is an invalid `Date`. */
function localDate(date: number, time: number): Date {
  const [year, month, day] = [yearOf(date), monthOf(date), dayOf(date)];
  if (month === 0 || day === 0) return new Date(Number.NaN);
  const result = new Date(year, month - 1, day, 0, 0, 0, Math.floor(time / 1000));
  // The constructor takes a year below 100 for one of the 1900s.
  if (year < 100) result.setFullYear(year, month - 1, day);
  return result;
}
