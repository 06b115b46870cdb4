/** The formats of STR_TO_DATE. */

import { DateTime } from '@handlerton/core';
import { dateOf, dateOfDayNumber, dayNumberOf } from '@handlerton/core/internal';
import { ENGLISH } from '../text/locales.ts';
import { fullYear, LAST_DAY, startOfWeekOne, timeOf } from './calendar.ts';
import type { Reading } from './parsing.ts';

interface Fields {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  microsecond: number;
  dayOfYear?: number;
  /** Monday is 0. */
  weekday?: number;
  week?: { readonly number: number; readonly mode: number };
  weekYear?: { readonly year: number; readonly mode: number };
  onHalfDayClock?: boolean;
  isAfternoon?: boolean;
}

/** What a specifier matches, and the fields that it then knows, or undefined if the value is wrong. */
type Specifier = readonly [RegExp, (text: string) => Partial<Fields> | undefined];

const TWO_DIGITS = /^\d\d?/;
const FOUR_DIGITS = /^\d{1,4}/;

function number(field: keyof Fields, pattern = TWO_DIGITS): Specifier {
  return [pattern, (text) => ({ [field]: Number.parseInt(text, 10) })];
}

function word(field: 'month' | 'weekday', names: readonly string[]): Specifier {
  const read = (text: string): Partial<Fields> | undefined => {
    const matches = names.filter((name) => name.toLowerCase().startsWith(text.toLowerCase()));
    return matches.length === 1 ? { [field]: names.indexOf(matches[0]) + (field === 'month' ? 1 : 0) } : undefined;
  };
  return [/^[a-z]+/i, read];
}

function week(mode: number): Specifier {
  return [
    TWO_DIGITS,
    (text) =>
      Number(text) > 53 || (mode > 1 && Number(text) === 0) ? undefined : { week: { number: Number(text), mode } },
  ];
}

const HALF_DAY_HOUR: Specifier = [TWO_DIGITS, (text) => ({ hour: Number(text), onHalfDayClock: true })];

const SPECIFIERS: Readonly<Record<string, Specifier | undefined>> = {
  Y: [FOUR_DIGITS, (text) => ({ year: text.length <= 2 ? fullYear(Number(text)) : Number(text) })],
  y: [TWO_DIGITS, (text) => ({ year: fullYear(Number(text)) })],
  m: number('month'),
  c: number('month'),
  M: word('month', ENGLISH.months),
  b: word('month', ENGLISH.shortMonths),
  d: number('day'),
  e: number('day'),
  D: number('day', /^\d\d?.{0,2}/),
  j: number('dayOfYear', /^\d{1,3}/),
  H: number('hour'),
  k: number('hour'),
  h: HALF_DAY_HOUR,
  I: HALF_DAY_HOUR,
  l: HALF_DAY_HOUR,
  i: number('minute'),
  s: number('second'),
  S: number('second'),
  f: [/^\d{1,6}/, (text) => ({ microsecond: Number(text.padEnd(6, '0')) })],
  p: [/^[ap]m/i, (text) => ({ isAfternoon: /^p/i.test(text) })],
  W: word('weekday', ENGLISH.weekdays),
  a: word('weekday', ENGLISH.shortWeekdays),
  w: [/^[0-6]/, (text) => ({ weekday: (Number(text) + 6) % 7 })],
  U: week(0),
  u: week(1),
  V: week(2),
  v: week(3),
  X: [FOUR_DIGITS, (text) => ({ weekYear: { year: Number(text), mode: 2 } })],
  x: [FOUR_DIGITS, (text) => ({ weekYear: { year: Number(text), mode: 3 } })],
  '.': [/^[!-/:-@[-`{-~]*/, () => ({})],
  '@': [/^[a-z]*/i, () => ({})],
  '#': [/^\d*/, () => ({})],
};

/** Specifiers with their percent signs, and the other characters that are not spaces. */
function piecesOf(format: string): string[] {
  const expand = (piece: string): string[] =>
    piece === '%r' ? piecesOf('%I:%i:%S %p') : piece === '%T' ? piecesOf('%H:%i:%S') : [piece];
  return (format.match(/%.|\S/gs) ?? []).flatMap(expand);
}

/** The parts that a format reads. */
export function partsOfFormat(format: string): {
  readonly date: boolean;
  readonly time: boolean;
  readonly fraction: boolean;
} {
  const has = (letters: string): boolean =>
    piecesOf(format).some((piece) => piece.length === 2 && letters.includes(piece[1]));
  return { date: has('MVUXYWabcjmvuxywdeD'), time: has('HIShiklsfp'), fraction: has('f') };
}

function dateOfFields({ year, month, day, dayOfYear, weekday, week, weekYear }: Fields): number | undefined {
  let days = dayOfYear ? dayNumberOf(dateOf(year, 1, 1)) + dayOfYear - 1 : undefined;
  if (week && weekday !== undefined) {
    if (week.mode > 1 ? weekYear?.mode !== week.mode : weekYear) return undefined;
    const start = startOfWeekOne(weekYear?.year ?? year, week.mode);
    days = start + (week.number - 1) * 7 + (week.mode & 1 ? weekday : (weekday + 1) % 7);
  }
  if (days !== undefined) return days >= 1 && days <= LAST_DAY ? dateOfDayNumber(days) : undefined;
  return month > 12 || day > 31 ? undefined : dateOf(year, month, day);
}

function timeOfFields({ hour, minute, second, microsecond, onHalfDayClock, isAfternoon }: Fields): number | undefined {
  const isHourValid = onHalfDayClock ? hour >= 1 && hour <= 12 : hour < 24 && isAfternoon === undefined;
  if (!isHourValid || minute > 59 || second > 59) return undefined;
  return timeOf(onHalfDayClock ? (hour % 12) + (isAfternoon ? 12 : 0) : hour, minute, second) + microsecond;
}

/** The format is nearly always the same in every row. */
let last = { format: '', pieces: [] as readonly string[] };

/** Fields that the text ends before are zero. */
export function readFormat(text: string, format: string): Reading<DateTime> | undefined {
  const fields: Fields = { year: 0, month: 0, day: 0, hour: 0, minute: 0, second: 0, microsecond: 0 };
  let rest = text.trimStart();
  if (last.format !== format) last = { format, pieces: piecesOf(format) };
  for (const piece of last.pieces) {
    if (rest === '') break;
    const [pattern, read] = (piece.length === 2 && SPECIFIERS[piece[1]]) || [];
    const matched = pattern ? pattern.exec(rest)?.[0] : rest[0] === piece ? piece : undefined;
    const found = matched === undefined ? undefined : read ? read(matched) : {};
    if (matched === undefined || !found) return undefined;
    if (read) Object.assign(fields, found);
    rest = rest.slice(matched.length).trimStart();
  }
  const [date, time] = [dateOfFields(fields), timeOfFields(fields)];
  if (date === undefined || time === undefined) return undefined;
  return { value: new DateTime(date, time), fractionDigits: 6, truncated: rest !== '' };
}
