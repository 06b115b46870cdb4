/**
 * A DATETIME or TIMESTAMP. It is a reading of a calendar and a clock, with no time zone, and may be MySQL's zero date.
 *
 * @example
 * new DateTime(20240229, 12 * 3600e6); // 2024-02-29 12:00:00
 */
export class DateTime {
  /**
   * @param date The digits YYYYMMDD, as in a DATE.
   * @param time Microseconds since midnight.
   */
  constructor(
    readonly date: number,
    readonly time: number,
  ) {}

  /** Negative if this is earlier than `other`, zero if equal, and positive if later. */
  compare(other: DateTime): number {
    return this.date - other.date || this.time - other.time;
  }
}
