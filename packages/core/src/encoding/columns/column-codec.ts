import { collationNamed } from '../../collations/registry.ts';
import type { DataType } from '../../types/data-type.ts';
import { maxBytesOf } from '../../types/sizes.ts';
import type { ColumnCodec } from './codec.ts';
import { decimalCodec } from './decimal-codec.ts';
import { floatCodec, integerCodec } from './number-codecs.ts';
import { paddedBytesCodec, paddedTextCodec, varyingBytesCodec, varyingTextCodec } from './string-codecs.ts';
import { dateCodec, dateTimeCodec, timeCodec, timestampCodec, yearCodec } from './temporal-codecs.ts';

/**
 * Reads, writes and compares a type's values in the form that InnoDB stores them in. Ask once for a column, not for
 * each row.
 *
 * @example
 * const codecs = definition.columns.map(({ type }) => columnCodec(type));
 */
export function columnCodec(type: DataType): ColumnCodec {
  switch (type.kind) {
    case 'integer':
      return integerCodec(type.bytes, type.unsigned ?? false);
    case 'bit':
    case 'enum':
    case 'set':
      return integerCodec(maxBytesOf(type), true);
    case 'decimal':
      return decimalCodec(type);
    case 'float':
      return floatCodec(type.bytes);
    case 'year':
      return yearCodec();
    case 'date':
      return dateCodec();
    case 'datetime':
      return dateTimeCodec(type.fractionDigits);
    case 'timestamp':
      return timestampCodec(type.fractionDigits);
    case 'time':
      return timeCodec(type.fractionDigits);
    case 'text': {
      const collation = collationNamed(type.collation);
      return type.form === 'fixed' ? paddedTextCodec(collation, type.length) : varyingTextCodec(collation);
    }
    case 'binary':
      return type.form === 'fixed' ? paddedBytesCodec(type.length) : varyingBytesCodec();
    case 'json':
    case 'geometry':
    case 'null':
      return varyingBytesCodec();
  }
}
