/** Names of months and days, and the marks in numbers. All but English come from the JavaScript runtime. */

export interface Locale {
  readonly months: readonly string[];
  readonly shortMonths: readonly string[];
  /** From Monday. */
  readonly weekdays: readonly string[];
  readonly shortWeekdays: readonly string[];
  readonly thousands: string;
  readonly point: string;
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

export const ENGLISH: Locale = {
  months: MONTHS,
  shortMonths: MONTHS.map((name) => name.slice(0, 3)),
  weekdays: WEEKDAYS,
  shortWeekdays: WEEKDAYS.map((name) => name.slice(0, 3)),
  thousands: ',',
  point: '.',
};

function localeOf(tag: string): Locale {
  const names = (
    count: number,
    options: Intl.DateTimeFormatOptions,
    instantOf: (index: number) => number,
  ): string[] => {
    const format = new Intl.DateTimeFormat(tag, { ...options, timeZone: 'UTC', calendar: 'gregory' });
    return Array.from({ length: count }, (_, i) => format.format(instantOf(i)).replace(/\.$/, ''));
  };
  // The year 2024 began on a Monday.
  const [monthAt, dayAt] = [(i: number) => Date.UTC(2024, i), (i: number) => Date.UTC(2024, 0, i + 1)];
  const parts = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(1234567.5);
  const mark = (type: string): string =>
    parts
      .find((part) => part.type === type)
      ?.value.replace(/\s/, ' ')
      .replace('’', "'") ?? '';
  const marks = { thousands: mark('group'), point: mark('decimal') };
  if (tag.startsWith('en-')) return { ...ENGLISH, ...marks };
  return {
    months: names(12, { month: 'long' }, monthAt),
    shortMonths: names(12, { month: 'short' }, monthAt),
    weekdays: names(7, { weekday: 'long' }, dayAt),
    shortWeekdays: names(7, { weekday: 'short' }, dayAt),
    ...marks,
  };
}

const locales = new Map([['en-us', ENGLISH]]);

/** By a name such as `de_DE`. */
export function findLocale(name: string): Locale | undefined {
  const tag = name.toLowerCase().replace('_', '-');
  if (!locales.has(tag) && /^[a-z]{2}-[a-z]{2}$/.test(tag) && Intl.NumberFormat.supportedLocalesOf(tag).length > 0) {
    locales.set(tag, localeOf(tag));
  }
  return locales.get(tag);
}
