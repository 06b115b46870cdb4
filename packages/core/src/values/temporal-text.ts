import { dayOf, MICROSECONDS_PER_SECOND, monthOf, yearOf } from './calendar.ts';
import type { DateTime } from './date-time.ts';

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/**
 * A DATE as SQL shows it.
 *
 * @example
 * formatDate(20240229); // '2024-02-29'
 */
export function formatDate(date: number): string {
  return `${String(yearOf(date)).padStart(4, '0')}-${twoDigits(monthOf(date))}-${twoDigits(dayOf(date))}`;
}

/**
 * A TIME as SQL shows it. Digits beyond `fractionDigits` are cut, not rounded.
 *
 * @example
 * formatTime(-90_500_000, 1); // '-00:01:30.5'
 */
export function formatTime(microseconds: number, fractionDigits: number): string {
  if (microseconds < 0) return `-${formatTime(-microseconds, fractionDigits)}`;
  const seconds = Math.floor(microseconds / MICROSECONDS_PER_SECOND);
  const minutes = Math.floor(seconds / 60);
  const clock = `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`;
  if (fractionDigits === 0) return clock;
  const fraction = String(microseconds - seconds * MICROSECONDS_PER_SECOND).padStart(6, '0');
  return `${clock}.${fraction.slice(0, fractionDigits)}`;
}

/**
 * A DATETIME or TIMESTAMP as SQL shows it.
 *
 * @example
 * formatDateTime(new DateTime(20240229, 12 * 3600e6), 0); // '2024-02-29 12:00:00'
 */
export function formatDateTime({ date, time }: DateTime, fractionDigits: number): string {
  return `${formatDate(date)} ${formatTime(time, fractionDigits)}`;
}
