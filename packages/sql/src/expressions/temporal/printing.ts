/** Dates and times as the digits that they are where a number is wanted. */

import { type DateTime, Decimal } from '@handlerton/core';
import { addIntegers, multiplyIntegers, negateInteger, powerOfTen } from '@handlerton/core/internal';
import { clockDigits, microsecondOf } from './calendar.ts';

export function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** A whole number followed by the first `digits` of the fraction of a second in `time`. */
export function withFraction(whole: number, time: number, digits: number): Decimal {
  const unscaled = addIntegers(
    multiplyIntegers(whole, powerOfTen(digits)),
    Math.floor(microsecondOf(time) / 10 ** (6 - digits)),
  );
  return new Decimal(time < 0 ? negateInteger(unscaled) : unscaled, digits);
}

/** HHMMSS.ffffff */
export function timeNumber(time: number, digits: number): Decimal {
  return withFraction(clockDigits(time), time, digits);
}

/** YYYYMMDDHHMMSS.ffffff */
export function dateTimeNumber({ date, time }: DateTime, digits: number): Decimal {
  return withFraction(date * 1e6 + clockDigits(time), time, digits);
}
