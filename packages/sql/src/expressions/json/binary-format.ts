/**
 * MySQL's storage format for JSON. Numbers are little-endian.
 *
 *   document     tag, value
 *   array        count, size, value entries, values
 *   object       count, size, key entries, value entries, keys, values
 *   key entry    offset, 2-byte length
 *   value entry  tag, offset (or the value itself, if it fits there)
 *   string       length in groups of 7 bits, UTF-8
 *   opaque       SQL type, length in groups of 7 bits, data
 *
 * A count, size or offset takes 2 bytes in a small container and 4 in a large one. Offsets are from the count.
 * An opaque DECIMAL is its precision, its scale and its stored form. An opaque date or time is one 64-bit number:
 *
 *   | year * 13 + month | day (5 bits) | hour (5) | minute (6) | second (6) | microsecond (24) |
 */

import { DateTime } from '@handlerton/core';
import { dateOf, dayOf, monthOf, yearOf } from '@handlerton/core/internal';
import { hourOf, microsecondOf, minuteOf, secondOf, timeOf } from '../temporal/calendar.ts';

export const Tag = {
  smallObject: 0,
  largeObject: 1,
  smallArray: 2,
  largeArray: 3,
  literal: 4,
  int16: 5,
  uint16: 6,
  int32: 7,
  uint32: 8,
  int64: 9,
  uint64: 10,
  double: 11,
  string: 12,
  opaque: 15,
} as const;

/** By the number that stands for each. */
export const LITERALS: readonly (boolean | null)[] = [null, true, false];

export const KEY_LENGTH_BYTES = 2;

/** Whether a value entry with offsets of `width` bytes holds such a value itself. */
export function isInlined(tag: number, width: number): boolean {
  return tag >= Tag.literal && tag <= (width === 4 ? Tag.uint32 : Tag.uint16);
}

export function packTemporal({ date, time }: DateTime): bigint {
  const day = (yearOf(date) * 13 + monthOf(date)) * 32 + dayOf(date);
  const seconds = ((day * 32 + hourOf(time)) * 64 + minuteOf(time)) * 64 + secondOf(time);
  const packed = (BigInt(seconds) << 24n) + BigInt(microsecondOf(time));
  return time < 0 ? -packed : packed;
}

/** The hours of a TIME run on into the bits of the day. */
export function unpackTemporal(packed: bigint, isTime: boolean): DateTime {
  const magnitude = packed < 0n ? -packed : packed;
  const seconds = Number(magnitude >> 24n);
  const hours = Math.floor(seconds / 4096);
  const time =
    timeOf(isTime ? hours : hours % 32, Math.floor(seconds / 64) % 64, seconds % 64) + Number(magnitude & 0xffffffn);
  if (isTime) return new DateTime(0, packed < 0n ? -time : time);
  const months = hours >> 10;
  return new DateTime(dateOf(Math.floor(months / 13), months % 13, (hours >> 5) % 32), time);
}
