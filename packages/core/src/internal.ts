/** What only `@handlerton/sql` needs, which depends on this very version. It is no part of the API. */

export { compareBytes } from './bytes/byte-ranges.ts';
export type { Charset } from './collations/charsets/charset.ts';
export type { Collation } from './collations/collation.ts';
export {
  allCharsets,
  allCollations,
  collationNamed,
  findCharset,
  findCollation,
  findCollationById,
} from './collations/registry.ts';
export { WaitGraph } from './locks/wait-graph.ts';
export { PluginHost } from './plugins/plugin-host.ts';
export { envelopeOf } from './spatial/envelope.ts';
export { comparatorOf, type HashKey, hashKeyOf } from './types/comparison.ts';
export {
  dateOf,
  dateOfDayNumber,
  dateTimeOfEpoch,
  dayNumberOf,
  dayOf,
  daysInMonth,
  epochSecondsOf,
  monthOf,
  yearOf,
} from './values/calendar.ts';
export {
  addIntegers,
  divideIntegers,
  integerRange,
  multiplyIntegers,
  negateInteger,
  powerOfTen,
  remainderOfIntegers,
  subtractIntegers,
} from './values/integer.ts';
