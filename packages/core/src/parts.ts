export { assembleEngine, type EngineParts } from './assembly/assemble-engine.ts';
export { AssembledTable } from './assembly/assembled-table.ts';
export { HashIndex } from './assembly/hash-index.ts';
export { boundsOf, keyComparator } from './assembly/key-order.ts';
export { OrderedIndex } from './assembly/ordered-index.ts';
export { type HeapLimit, RowHeap, RowHeaps } from './assembly/row-heap.ts';
export type * from './assembly/row-store.ts';
export { type EntryCursor, type IndexKind, sampleRowsPerKey, type TableIndex } from './assembly/table-index.ts';
export {
  readUint16,
  readUint24,
  readUint32,
  readUint48,
  writeUint16,
  writeUint24,
  writeUint32,
  writeUint48,
} from './bytes/big-endian.ts';
export { compareBytes, copyBytes } from './bytes/byte-ranges.ts';
export { ByteReader } from './bytes/byte-reader.ts';
export { ByteWriter } from './bytes/byte-writer.ts';
export { crc32c } from './bytes/crc32c.ts';
export type { Charset } from './collations/charsets/charset.ts';
export { UTF8 } from './collations/charsets/utf8.ts';
export type { Collation } from './collations/collation.ts';
export {
  allCharsets,
  allCollations,
  collationNamed,
  findCharset,
  findCollation,
  findCollationById,
} from './collations/registry.ts';
export type { ColumnCodec } from './encoding/columns/codec.ts';
export { columnCodec } from './encoding/columns/column-codec.ts';
export { KeyCodec } from './encoding/key-codec.ts';
export { keyOf, keyPrefix } from './encoding/keys.ts';
export { readRow, writeRow } from './encoding/row-bytes.ts';
export {
  CIPHER_BLOCK,
  cryptPage,
  cryptStream,
  KEY_BYTES,
  randomBytes,
  unwrapKey,
  wrapKey,
} from './encryption/adapters/aes.ts';
export { EncryptedFile } from './encryption/encrypted-file.ts';
export { masterKeyMissing } from './errors/keyring-errors.ts';
export { corruptFile, deadlock, lockWaitTimeout, newerFormat, tableFull } from './errors/storage-errors.ts';
export { bytesOfPlaces, bytesOfTerm, placesOfBytes, termOfBytes } from './fulltext/postings.ts';
export { booleanQuery } from './fulltext/query.ts';
export { BY_FREQUENCY, byProbability, normalizedWeights } from './fulltext/ranking.ts';
export { type InvertedIndex, type Posting, relevanceOfRow, searchText } from './fulltext/search.ts';
export { STOPWORDS } from './fulltext/stopwords.ts';
export { LONGEST_TERM, type TermPlaces, Tokenizer } from './fulltext/tokenizer.ts';
export { type LockCounts, type LockPolicy, TableLock, type TableLockOptions } from './locks/table-lock.ts';
export { WaitGraph } from './locks/wait-graph.ts';
export { type PlainForm, plainForm } from './plain/plain-values.ts';
export { PluginHost } from './plugins/plugin-host.ts';
export {
  BOUNDS_BYTES,
  boundsCover,
  boundsMeet,
  boundsOfRectangle,
  boundsShareEdge,
  emptyBounds,
  rectangleAt,
  widenBounds,
} from './spatial/bounds.ts';
export { envelopeOf } from './spatial/envelope.ts';
export { SPATIAL_KEY_BYTES, writeSpatialKey } from './spatial/spatial-key.ts';
export { type Comparator, comparatorOf, type HashKey, hashKeyOf, sameValue } from './types/comparison.ts';
export { keyPartBytes, maxBytesOf } from './types/sizes.ts';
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
export type { Rounding } from './values/decimal.ts';
export {
  addIntegers,
  divideIntegers,
  type IntegerRange,
  integerRange,
  multiplyIntegers,
  negateInteger,
  powerOfTen,
  remainderOfIntegers,
  subtractIntegers,
} from './values/integer.ts';
export { formatDate, formatDateTime, formatTime } from './values/temporal-text.ts';
export { MemoryVfs } from './vfs/memory-vfs.ts';
export { folderOf } from './vfs/paths.ts';
