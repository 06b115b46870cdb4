/**
 * The expression that a table is partitioned by.
 *
 * It decides where rows are stored, so it has to give the same integer on every connection and in every release. That
 * is why it is evaluated here, from the few functions that MySQL allows, and not by the SQL functions of the same
 * names, which answer to a connection's `sql_mode` and time zone.
 */
import {
  type DataType,
  DateTime,
  Decimal,
  type Integer,
  type Row,
  type TableDefinition,
  toInteger,
  type Value,
} from '@handlerton/core';
import {
  addIntegers,
  dayNumberOf,
  dayOf,
  divideIntegers,
  epochSecondsOf,
  monthOf,
  multiplyIntegers,
  negateInteger,
  remainderOfIntegers,
  subtractIntegers,
  yearOf,
} from '@handlerton/core/internal';
import { noSuchColumn } from '../errors/definition.ts';
import {
  largePartitionColumn,
  partitionColumnType,
  partitionFunctionRefused,
  partitionFunctionType,
  unstablePartitionFunction,
} from '../errors/partitions.ts';
import {
  clockDigits,
  dayOfYear,
  hourOf,
  isComplete,
  microsecondOf,
  minuteOf,
  SECOND,
  secondOf,
  weekdayOf,
  weekOf,
} from '../expressions/temporal/calendar.ts';
import { parseExpression } from '../parser/index.ts';
import type { CallNode, ExpressionNode } from '../parser/syntax/index.ts';
import { columnPlace } from './partitioning.ts';

export interface PartitionFunction {
  readonly evaluate: (row: Row) => Integer | null;
  readonly unsigned?: boolean;
  /** It reads one column, and wherever it is not NULL it never falls as that column rises. */
  readonly rises?: boolean;
  /** It is NULL for a date with a month or a day of zero. */
  readonly needsWholeDates?: boolean;
}

type Table = Pick<TableDefinition, 'columns'>;
type Reader = (date: number, time: number) => number | null;

interface TemporalFunction {
  readonly takes: readonly DataType['kind'][];
  readonly read: Reader;
  readonly rises?: boolean;
  readonly needsWholeDates?: boolean;
}

const DATES = ['date', 'datetime'] as const;
const ofDate = (read: Reader, rises = false): TemporalFunction => ({ takes: DATES, read, rises });
const ofWholeDate = (read: Reader, rises = false): TemporalFunction => ({
  ...ofDate((date, time) => (isComplete(date) ? read(date, time) : null), rises),
  needsWholeDates: true,
});
const ofTime = (read: (time: number) => number): TemporalFunction => ({
  takes: ['time', 'datetime'],
  read: (_, time) => read(time),
});

const TEMPORAL = new Map<string, TemporalFunction>(
  Object.entries({
    year: ofDate(yearOf, true),
    year_month: ofDate((date) => Math.floor(date / 100), true),
    quarter: ofDate((date) => Math.floor((monthOf(date) + 2) / 3)),
    month: ofDate(monthOf),
    day: ofDate(dayOf),
    dayofmonth: ofDate(dayOf),
    dayofyear: ofWholeDate(dayOfYear),
    dayofweek: ofWholeDate((date) => ((weekdayOf(date) + 1) % 7) + 1),
    weekday: ofWholeDate(weekdayOf),
    yearweek: ofWholeDate((date) => weekOf(date, 2).year * 100 + weekOf(date, 2).week),
    to_days: ofWholeDate(dayNumberOf, true),
    to_seconds: ofWholeDate((date, time) => dayNumberOf(date) * 86_400 + Math.floor(time / SECOND), true),
    hour: ofTime(hourOf),
    minute: ofTime(minuteOf),
    second: ofTime(secondOf),
    microsecond: ofTime(microsecondOf),
    time_to_sec: ofTime((time) => Math.trunc(time / SECOND)),
    hour_minute: ofTime((time) => Math.trunc(clockDigits(time) / 100)),
    hour_second: ofTime(clockDigits),
    minute_second: ofTime((time) => clockDigits(time) % 10_000),
    day_hour: { takes: ['datetime'], read: (date, time) => dayOf(date) * 100 + hourOf(time) },
    unix_timestamp: {
      takes: ['timestamp'],
      read: (date, time) => (date === 0 ? 0 : epochSecondsOf(new DateTime(date, time))),
      rises: true,
    },
  }),
);

const ARITHMETIC = new Map<string, (a: Integer, b: Integer) => Integer | null>([
  ['+', addIntegers],
  ['-', subtractIntegers],
  ['*', multiplyIntegers],
  ['div', (a, b) => (b === 0 ? null : divideIntegers(a, b))],
  ['mod', (a, b) => (b === 0 ? null : remainderOfIntegers(a, b))],
  ['neg', negateInteger],
  ['abs', (a) => (a < 0 ? negateInteger(a) : a)],
]);
const UNARY = ['neg', 'abs'];
const ROUNDINGS = ['floor', 'ceil', 'ceiling'];

/** Throws if MySQL would not partition by it. */
export function partitionFunction(text: string, table: Table): PartitionFunction {
  const node = parseExpression(text, {});
  const type = node.kind === 'column' && columnOf(node, table).type;
  if (node.kind === 'column' && type && !isInteger(type)) {
    throw 'form' in type && type.form === 'large' ? largePartitionColumn(node.name) : partitionColumnType(node.name);
  }
  return compiled(node, table);
}

function compiled(node: ExpressionNode, table: Table, rounding?: string): PartitionFunction {
  if (node.kind === 'call') return compiledCall(node, table, rounding);
  if (node.kind === 'literal') {
    if (node.literal.type !== 'integer') throw partitionFunctionType();
    const { value } = node.literal;
    return { evaluate: () => value };
  }
  if (node.kind !== 'column') throw partitionFunctionRefused('anything but arithmetic and parts of dates');
  const { place, type } = columnOf(node, table);
  if (type.kind === 'decimal' && rounding) return { evaluate: (row) => rounded(row[place], rounding === 'floor') };
  if (['decimal', 'float', 'text', 'binary'].includes(type.kind)) throw partitionFunctionType();
  if (!isInteger(type)) throw unstablePartitionFunction();
  const unsigned = type.kind !== 'integer' || type.unsigned;
  return { evaluate: (row) => row[place] as Integer | null, unsigned, rises: true };
}

function compiledCall({ name, args, modifier }: CallNode, table: Table, rounding?: string): PartitionFunction {
  if (ROUNDINGS.includes(name) && args.length === 1) return compiled(args[0], table, name);
  const temporal = TEMPORAL.get(name === 'extract' ? (modifier ?? '') : name);
  if (temporal && args.length === 1) return compiledTemporal(name, temporal, args[0], table, rounding);
  if (name === 'datediff' && args.length === 2) {
    const days = args.map((date): CallNode => ({ kind: 'call', name: 'to_days', args: [date] }));
    return compiledCall({ kind: 'call', name: '-', args: days }, table);
  }
  const operate = ARITHMETIC.get(name);
  if (!operate || args.length !== (UNARY.includes(name) ? 1 : 2)) throw partitionFunctionRefused(`'${name}'`);
  const [left, right = left] = args.map((argument) => compiled(argument, table));
  return {
    unsigned: name !== 'neg' && (left.unsigned || (name !== 'mod' && right.unsigned)),
    evaluate(row) {
      const [a, b] = [left.evaluate(row), right.evaluate(row)];
      return a === null || b === null ? null : operate(a, b);
    },
  };
}

function compiledTemporal(
  name: string,
  { takes, read, rises, needsWholeDates }: TemporalFunction,
  argument: ExpressionNode,
  table: Table,
  rounding: string | undefined,
): PartitionFunction {
  if (argument.kind !== 'column') {
    const date = constantDate(argument);
    if (date === undefined) throw unstablePartitionFunction();
    return { evaluate: () => read(date, 0) };
  }
  const { place, type } = columnOf(argument, table);
  if (!takes.includes(type.kind)) throw unstablePartitionFunction();
  const keepsFraction = name === 'unix_timestamp' && 'fractionDigits' in type && type.fractionDigits > 0;
  if (keepsFraction && rounding !== 'floor') throw partitionFunctionType();
  const evaluate = (row: Row): number | null => {
    const value = row[place];
    if (value instanceof DateTime) return read(value.date, value.time);
    return value === null ? null : type.kind === 'date' ? read(Number(value), 0) : read(0, Number(value));
  };
  return { evaluate, rises, needsWholeDates };
}

/** As in `DATEDIFF(day, '2000-01-01')`. */
function constantDate(node: ExpressionNode): number | undefined {
  const text = node.kind === 'literal' && node.literal.type === 'string' ? node.literal.value : '';
  return /^\d{4}-\d\d-\d\d$/.test(text) ? Number(text.replaceAll('-', '')) : undefined;
}

function columnOf({ name }: { name: string }, table: Table): { place: number; type: DataType } {
  const place = columnPlace(table, name);
  if (place < 0) throw noSuchColumn(name, 'partition function');
  return { place, type: table.columns[place].type };
}

function isInteger({ kind }: DataType): boolean {
  return kind === 'integer' || kind === 'year' || kind === 'bit';
}

function rounded(value: Value, down: boolean): Integer | null {
  if (!(value instanceof Decimal)) return null;
  const [unscaled, unit] = [BigInt(value.unscaled), 10n ** BigInt(value.scale)];
  const rest = unscaled % unit;
  return toInteger(unscaled / unit + (down ? (rest < 0n ? -1n : 0n) : rest > 0n ? 1n : 0n));
}
