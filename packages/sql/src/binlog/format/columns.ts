/**
 * How the binlog describes a column: MySQL's code for its type, and up to two bytes that give its sizes. That leaves
 * out the sign, the character set and the members, which come from a table map's metadata or from the reader's table.
 */
import type { DataType, StringForm } from '@handlerton/core';
import { maxBytesOf } from '@handlerton/core/parts';

export interface ColumnFormat {
  readonly code: number;
  /** The first byte is the lower one. */
  readonly sizes: number;
}

export const BINARY_COLLATION_ID = 63;

const INTEGER_CODES = { 1: 1, 2: 2, 3: 9, 4: 3, 8: 8 } as const;
const Code = {
  float: 4,
  double: 5,
  date: 10,
  year: 13,
  varying: 15,
  bit: 16,
  timestamp: 17,
  datetime: 18,
  time: 19,
  json: 245,
  decimal: 246,
  enum: 247,
  set: 248,
  large: 252,
  /** CHAR and BINARY, and also ENUM and SET, whose own codes are then in the first byte of the sizes. */
  fixed: 254,
  geometry: 255,
} as const;

const WITH_ONE_BYTE: readonly number[] = [4, 5, 17, 18, 19, 245, 252, 255];
const WITH_TWO_BYTES: readonly number[] = [15, 16, 246, 254];
/** The two bits of a CHAR's length above its lowest eight are kept, inverted, in these bits of its code. */
const LONG_CHAR_BITS = 0x30;

/** How many bytes of sizes a type has. */
export function sizeBytesOf(code: number): number {
  return WITH_TWO_BYTES.includes(code) ? 2 : Number(WITH_ONE_BYTE.includes(code));
}

export function formatOf(type: DataType): ColumnFormat {
  const most = maxBytesOf(type);
  switch (type.kind) {
    case 'integer':
      return { code: INTEGER_CODES[type.bytes], sizes: 0 };
    case 'float':
      return { code: type.bytes === 4 ? Code.float : Code.double, sizes: type.bytes };
    case 'decimal':
      return { code: Code.decimal, sizes: type.precision | (type.scale << 8) };
    case 'bit':
      return { code: Code.bit, sizes: (type.bits & 7) | ((type.bits >> 3) << 8) };
    case 'date':
    case 'year':
      return { code: Code[type.kind], sizes: 0 };
    case 'timestamp':
    case 'datetime':
    case 'time':
      return { code: Code[type.kind], sizes: type.fractionDigits };
    case 'enum':
    case 'set':
      return { code: Code.fixed, sizes: Code[type.kind] | (most << 8) };
    case 'json':
    case 'geometry':
      return { code: Code[type.kind], sizes: 4 };
    case 'null':
      return { code: Code.fixed, sizes: Code.fixed };
    case 'text':
    case 'binary':
      if (type.form === 'large') return { code: Code.large, sizes: Math.ceil(Math.log2(most + 1) / 8) };
      if (type.form === 'varying') return { code: Code.varying, sizes: most };
      return { code: Code.fixed, sizes: (Code.fixed ^ ((most >> 4) & LONG_CHAR_BITS)) | ((most & 0xff) << 8) };
  }
}

/** All that a format says: integers are signed, strings are binary, and there are no members. Undefined if unknown. */
export function bareTypeOf({ code, sizes }: ColumnFormat): DataType | undefined {
  const [low, high] = [sizes & 0xff, sizes >> 8];
  const string = (form: StringForm, length: number): DataType => ({ kind: 'binary', form, length });
  switch (code) {
    case Code.float:
    case Code.double:
      return { kind: 'float', bytes: code === Code.float ? 4 : 8 };
    case Code.decimal:
      return { kind: 'decimal', precision: low, scale: high };
    case Code.bit:
      return { kind: 'bit', bits: low + 8 * high };
    case Code.date:
      return { kind: 'date' };
    case Code.year:
      return { kind: 'year' };
    case Code.timestamp:
      return { kind: 'timestamp', fractionDigits: low };
    case Code.datetime:
      return { kind: 'datetime', fractionDigits: low };
    case Code.time:
      return { kind: 'time', fractionDigits: low };
    case Code.json:
      return { kind: 'json' };
    case Code.geometry:
      return { kind: 'geometry', shape: 'geometry' };
    case Code.large:
      return string('large', 256 ** low - 1);
    case Code.varying:
      return string('varying', sizes);
    case Code.fixed:
      if (low !== Code.enum && low !== Code.set) return string('fixed', ((~low & LONG_CHAR_BITS) << 4) | high);
      return { kind: low === Code.enum ? 'enum' : 'set', members: [], collation: 'utf8mb4_bin' };
    default: {
      const bytes = ([1, 2, 3, 4, 8] as const).find((each) => INTEGER_CODES[each] === code);
      return bytes && { kind: 'integer', bytes };
    }
  }
}
