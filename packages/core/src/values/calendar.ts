/**
 * The Gregorian calendar, extended back to the year 0, on dates written as the number YYYYMMDD. Days are numbered as
 * TO_DAYS numbers them: 0000-01-01 is day 1, and the year 0 has no leap day.
 */
import { DateTime } from './date-time.ts';

export const MICROSECONDS_PER_SECOND = 1_000_000;
const SECONDS_PER_DAY = 86_400;
const DAYS_PER_YEAR = 365.2425;
/** The number of 1970-01-01. */
const EPOCH_DAY = 719_528;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

export function yearOf(date: number): number {
  return (date / 10_000) | 0;
}

export function monthOf(date: number): number {
  return ((date / 100) | 0) % 100;
}

export function dayOf(date: number): number {
  return date % 100;
}

export function dateOf(year: number, month: number, day: number): number {
  return year * 10_000 + month * 100 + day;
}

function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || (year % 400 === 0 && year !== 0));
}

function daysBeforeYear(year: number): number {
  const last = Math.max(year - 1, 0);
  return year * 365 + (last >> 2) - ((last / 100) | 0) + ((last / 400) | 0);
}

function daysBeforeMonth(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeapYear(year) ? 1 : 0);
}

/**
 * The length of a month, where January is 1.
 *
 * @example
 * daysInMonth(2024, 2); // 29
 */
export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

/**
 * The number of a day. A month of zero counts as January, so the zero date is day 0.
 *
 * @example
 * dayNumberOf(19700101); // 719528
 */
export function dayNumberOf(date: number): number {
  const year = yearOf(date);
  return daysBeforeYear(year) + daysBeforeMonth(year, monthOf(date) || 1) + dayOf(date);
}

/** The inverse of `dayNumberOf`. Before day 1 it gives the zero date. */
export function dateOfDayNumber(dayNumber: number): number {
  if (dayNumber < 1) return 0;
  let year = Math.floor(dayNumber / DAYS_PER_YEAR) + 1;
  while (daysBeforeYear(year) >= dayNumber) year--;
  const dayOfYear = dayNumber - daysBeforeYear(year);
  let month = Math.ceil(dayOfYear / 31);
  if (dayOfYear > daysBeforeMonth(year, month + 1)) month++;
  return dateOf(year, month, dayOfYear - daysBeforeMonth(year, month));
}

/**
 * Whole seconds since 1970 began, taking the reading as UTC.
 *
 * @example
 * epochSecondsOf(new DateTime(19700102, 0)); // 86400
 */
export function epochSecondsOf({ date, time }: DateTime): number {
  return (dayNumberOf(date) - EPOCH_DAY) * SECONDS_PER_DAY + Math.floor(time / MICROSECONDS_PER_SECOND);
}

/** The inverse of `epochSecondsOf`, with a fraction of a second added. */
export function dateTimeOfEpoch(seconds: number, microseconds = 0): DateTime {
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const time = (seconds - days * SECONDS_PER_DAY) * MICROSECONDS_PER_SECOND + microseconds;
  return new DateTime(dateOfDayNumber(days + EPOCH_DAY), time);
}
