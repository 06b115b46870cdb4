/**
 * Dates and times, big-endian, with the width of each part in bits. A fraction takes one byte for every two digits.
 *
 *     YEAR       years after 1900, or 0 (8)
 *     DATE       1 | year (14) | month (4) | day (5)
 *     DATETIME   1 | year × 13 + month (17) | day (5) | hour (5) | minute (6) | second (6) | fraction
 *     TIMESTAMP  seconds since 1970, or 0 for the zero value (32) | fraction
 *     TIME       1 | hour (11) | minute (6) | second (6) | fraction
 *
 * A negative TIME lies as far below 00:00:00 as the positive one lies above it.
 */

import { readUint, readUint24, readUint32, writeUint } from '../../bytes/big-endian.ts';
import {
  dateOf,
  dateTimeOfEpoch,
  dayOf,
  epochSecondsOf,
  MICROSECONDS_PER_SECOND,
  monthOf,
  yearOf,
} from '../../values/calendar.ts';
import { DateTime } from '../../values/date-time.ts';
import type { ColumnCodec } from './codec.ts';
import { fixedCodec } from './fixed-codec.ts';

const YEAR_ZERO = 1900;
const TOP_OF_THREE_BYTES = 0x80_0000;
const ZERO_TIMESTAMP = new DateTime(0, 0);

/** How many bytes a fraction takes, and how many microseconds one of its steps is. */
function fractionLayout(digits: number): { bytes: number; unit: number } {
  const bytes = (digits + 1) >> 1;
  return { bytes, unit: 100 ** (3 - bytes) };
}

function fractionOf(time: number, unit: number): number {
  return Math.floor((time - Math.floor(time / MICROSECONDS_PER_SECOND) * MICROSECONDS_PER_SECOND) / unit);
}

function packClock(time: number): number {
  const seconds = (time / MICROSECONDS_PER_SECOND) | 0;
  const minutes = (seconds / 60) | 0;
  return ((minutes / 60) << 12) | ((minutes % 60) << 6) | (seconds % 60);
}

function unpackClock(clock: number): number {
  return ((clock >> 12) * 3600 + ((clock >> 6) & 63) * 60 + (clock & 63)) * MICROSECONDS_PER_SECOND;
}

export function yearCodec(): ColumnCodec {
  return fixedCodec<number>(
    1,
    (source, offset) => (source[offset] === 0 ? 0 : source[offset] + YEAR_ZERO),
    (year, target, offset) => writeUint(target, offset, 1, year === 0 ? 0 : year - YEAR_ZERO),
  );
}

export function dateCodec(): ColumnCodec {
  const read = (source: Uint8Array, offset: number): number => {
    const packed = readUint24(source, offset) ^ TOP_OF_THREE_BYTES;
    return dateOf(packed >> 9, (packed >> 5) & 15, packed & 31);
  };
  const write = (date: number, target: Uint8Array, offset: number): number =>
    writeUint(target, offset, 3, TOP_OF_THREE_BYTES | (yearOf(date) << 9) | (monthOf(date) << 5) | dayOf(date));
  return fixedCodec(3, read, write);
}

export function dateTimeCodec(fractionDigits: number): ColumnCodec {
  const { bytes, unit } = fractionLayout(fractionDigits);
  // The clock's 17 bits begin with the last bit of the third byte.
  const read = (source: Uint8Array, offset: number): DateTime => {
    const days = (readUint24(source, offset) ^ TOP_OF_THREE_BYTES) >> 1;
    const months = days >> 5;
    const time = unpackClock(readUint24(source, offset + 2) & 0x1_ffff) + readUint(source, offset + 5, bytes) * unit;
    return new DateTime(dateOf((months / 13) | 0, months % 13, days & 31), time);
  };
  const write = ({ date, time }: DateTime, target: Uint8Array, offset: number): number => {
    const days = ((yearOf(date) * 13 + monthOf(date)) << 5) | dayOf(date);
    const end = writeUint(target, offset, 5, 2 ** 39 + days * 2 ** 17 + packClock(time));
    return writeUint(target, end, bytes, fractionOf(time, unit));
  };
  return fixedCodec(5 + bytes, read, write);
}

export function timestampCodec(fractionDigits: number): ColumnCodec {
  const { bytes, unit } = fractionLayout(fractionDigits);
  const read = (source: Uint8Array, offset: number): DateTime => {
    const seconds = readUint32(source, offset);
    const fraction = readUint(source, offset + 4, bytes) * unit;
    return seconds === 0 && fraction === 0 ? ZERO_TIMESTAMP : dateTimeOfEpoch(seconds, fraction);
  };
  const write = (value: DateTime, target: Uint8Array, offset: number): number => {
    const end = writeUint(target, offset, 4, value.date === 0 ? 0 : epochSecondsOf(value));
    return writeUint(target, end, bytes, fractionOf(value.time, unit));
  };
  return fixedCodec(4 + bytes, read, write);
}

export function timeCodec(fractionDigits: number): ColumnCodec {
  const { bytes, unit } = fractionLayout(fractionDigits);
  const second = 256 ** bytes;
  const midnight = TOP_OF_THREE_BYTES * second;
  const read = (source: Uint8Array, offset: number): number => {
    const packed = readUint(source, offset, 3 + bytes) - midnight;
    const clock = Math.floor(Math.abs(packed) / second);
    const length = unpackClock(clock) + (Math.abs(packed) - clock * second) * unit;
    return packed < 0 ? -length : length;
  };
  const write = (time: number, target: Uint8Array, offset: number): number => {
    const packed = packClock(Math.abs(time)) * second + fractionOf(Math.abs(time), unit);
    return writeUint(target, offset, 3 + bytes, time < 0 ? midnight - packed : midnight + packed);
  };
  return fixedCodec(3 + bytes, read, write);
}
