import type { DateTime } from './date-time.ts';
import type { Decimal } from './decimal.ts';

/**
 * One cell. Its column's `DataType` decides the form:
 *
 * | Kind | Form |
 * |---|---|
 * | integer, bit, year | `Integer` |
 * | decimal | `Decimal`; in a row, with the column's scale |
 * | float | a finite `number` |
 * | text | `string`; a CHAR has no trailing spaces |
 * | binary | `Uint8Array`; a BINARY has its full length |
 * | date | the `number` YYYYMMDD |
 * | datetime, timestamp | `DateTime`; in a row, a timestamp is in UTC |
 * | time | a `number` of microseconds, which may be negative |
 * | enum | the member's position from 1, or 0 for the invalid value |
 * | set | an `Integer` with one bit for each member |
 * | json, geometry | `Uint8Array`, in MySQL's storage format |
 *
 * SQL's NULL is `null`. Values are immutable, and a `Uint8Array` is never a view of memory that will be reused.
 */
export type Value = null | number | bigint | string | Uint8Array | Decimal | DateTime;

/** One value for each column of a table, in the order of its definition. */
export type Row = readonly Value[];
