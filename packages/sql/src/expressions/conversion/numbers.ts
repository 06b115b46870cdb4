/** Any value as a number. A string that is more than a number is complained of, and read as far as it is one. */
import { type DataType, type DateTime, Decimal, type Integer } from '@handlerton/core';
import { truncatedValue } from '../../errors/expressions.ts';
import type { Environment } from '../environment.ts';
import { jsonNumberReader } from '../json/scalars.ts';
import type { Reader } from '../nodes.ts';
import { roundHalfEven } from '../numbers/floats.ts';
import { clamp, integerOfDouble, MAX_SIGNED, MAX_UNSIGNED, MIN_SIGNED } from '../numbers/integers.ts';
import { type Scanned, scanDecimal, scanDouble, scanInteger } from '../numbers/scanning.ts';
import { roundDateTime, roundTime } from '../temporal/calendar.ts';
import { dateTimeNumber, timeNumber } from '../temporal/printing.ts';
import { sessionZone, UTC } from '../temporal/time-zone.ts';
import { textReader } from './strings.ts';

/** Whether its values are `Integer`s that mean what they say as numbers. */
export function holdsIntegers({ kind }: DataType): boolean {
  return (
    kind === 'integer' || kind === 'bit' || kind === 'year' || kind === 'enum' || kind === 'set' || kind === 'date'
  );
}

/** Whether its values become numbers by being read as text. */
export function needsScanning({ kind }: DataType): boolean {
  return kind === 'text' || kind === 'binary' || kind === 'geometry';
}

function scanner<T>(
  from: DataType,
  environment: Environment,
  name: string,
  scan: (text: string) => Scanned<T>,
): Reader<T> {
  const read = textReader(from, environment);
  return (source) => {
    const text = read(source);
    const { value, quality } = scan(text);
    const isFine = quality === 'whole' || (quality === 'blank' && name === 'DOUBLE');
    if (!isFine) environment.diagnostics.complain(truncatedValue(name, text));
    return value;
  };
}

/** With `whole`, a time is rounded to seconds first, so that 10:00:59.5 gives 100100 and not 100060. */
function clockReader(from: DataType, environment: Environment, whole: boolean): Reader<Decimal> | undefined {
  if (!('fractionDigits' in from)) return undefined;
  const digits = whole ? 0 : from.fractionDigits;
  if (from.kind === 'time') return (value: number) => timeNumber(roundTime(value, digits), digits);
  const zone = from.kind === 'timestamp' ? sessionZone(environment) : UTC;
  return (value: DateTime) => dateTimeNumber(zone.fromUtc(roundDateTime(value, digits) ?? value), digits);
}

export function decimalReader(from: DataType, environment: Environment): Reader<Decimal> {
  if (holdsIntegers(from)) return (value: Integer) => new Decimal(value, 0);
  if (needsScanning(from)) return scanner(from, environment, 'DECIMAL', scanDecimal);
  if (from.kind === 'float') return Decimal.fromNumber;
  if (from.kind === 'json') return jsonNumberReader((type) => decimalReader(type, environment), environment);
  return clockReader(from, environment, false) ?? ((value: Decimal) => value);
}

export function doubleReader(from: DataType, environment: Environment): Reader<number> {
  if (holdsIntegers(from) || from.kind === 'float') return Number;
  if (needsScanning(from)) return scanner(from, environment, 'DOUBLE', scanDouble);
  if (from.kind === 'decimal') return (value: Decimal) => value.toNumber();
  if (from.kind === 'json') return jsonNumberReader((type) => doubleReader(type, environment), environment);
  const read = decimalReader(from, environment);
  return (value) => read(value).toNumber();
}

function scanWithin64Bits(text: string): Scanned<Integer> {
  const scanned = scanInteger(text);
  const value = clamp(scanned.value, MIN_SIGNED, MAX_UNSIGNED);
  return value === scanned.value ? scanned : { value, quality: 'overflow' };
}

/** Gives integers of 64 bits, signed or not. A decimal or a double beyond them is clipped as `unsigned` says. */
export function integerReader(from: DataType, environment: Environment, unsigned = false): Reader<Integer> {
  const max = unsigned ? MAX_UNSIGNED : MAX_SIGNED;
  if (holdsIntegers(from)) return (value: Integer) => value;
  if (needsScanning(from)) return scanner(from, environment, 'INTEGER', scanWithin64Bits);
  if (from.kind === 'float') return (value: number) => clamp(integerOfDouble(roundHalfEven(value)), MIN_SIGNED, max);
  if (from.kind === 'json') return jsonNumberReader((type) => integerReader(type, environment, unsigned), environment);
  const read = clockReader(from, environment, true) ?? decimalReader(from, environment);
  return (value) => {
    const whole = read(value).toInteger();
    if (typeof whole === 'number' || (whole >= MIN_SIGNED && whole <= max)) return whole;
    environment.diagnostics.complain(truncatedValue('DECIMAL', String(whole)));
    return clamp(whole, MIN_SIGNED, max);
  };
}
