/**
 * Rows as bytes that describe themselves, for files that live no longer than a statement. A row is the count of its
 * values, and then each value: a tag, and what the tag calls for. A small whole number is a tag and nothing more.
 */

import type { ByteReader } from '../bytes/byte-reader.ts';
import type { ByteWriter } from '../bytes/byte-writer.ts';
import { DateTime } from '../values/date-time.ts';
import { Decimal } from '../values/decimal.ts';
import type { Integer } from '../values/integer.ts';
import type { Row, Value } from '../values/value.ts';

const NULL = 0;
const POSITIVE = 1;
const NEGATIVE = 2;
const FLOAT = 3;
const BIGINT = 4;
const TEXT = 5;
const BYTES = 6;
const DECIMAL = 7;
const DATE_TIME = 8;
/** This tag stands for 0, the next for 1, and so on up to the last. */
const ZERO = 16;
const LARGEST_IN_TAG = 255 - ZERO;

function writeNumber(writer: ByteWriter, value: number | bigint): void {
  if (typeof value === 'bigint') {
    writer.uint8(BIGINT);
    writer.text(String(value));
  } else if (!Number.isSafeInteger(value) || Object.is(value, -0)) {
    writer.uint8(FLOAT);
    writer.float64(value);
  } else if (value >= 0 && value <= LARGEST_IN_TAG) {
    writer.uint8(ZERO + value);
  } else {
    writer.uint8(value < 0 ? NEGATIVE : POSITIVE);
    writer.varint(Math.abs(value));
  }
}

function readNumber(reader: ByteReader, tag: number): Integer {
  if (tag >= ZERO) return tag - ZERO;
  switch (tag) {
    case POSITIVE:
      return reader.varint();
    case NEGATIVE:
      return -reader.varint();
    case FLOAT:
      return reader.float64();
    case BIGINT:
      return BigInt(reader.text());
    default:
      throw new RangeError(`No value has the tag ${tag}`);
  }
}

function writeValue(writer: ByteWriter, value: Value): void {
  if (value === null) {
    writer.uint8(NULL);
  } else if (typeof value === 'string') {
    writer.uint8(TEXT);
    writer.text(value);
  } else if (typeof value !== 'object') {
    writeNumber(writer, value);
  } else if (value instanceof Decimal) {
    writer.uint8(DECIMAL);
    writeNumber(writer, value.unscaled);
    writer.varint(value.scale);
  } else if (value instanceof DateTime) {
    writer.uint8(DATE_TIME);
    writer.varint(value.date);
    writer.varint(value.time);
  } else {
    writer.uint8(BYTES);
    writer.blob(value);
  }
}

function readValue(reader: ByteReader): Value {
  const tag = reader.uint8();
  switch (tag) {
    case NULL:
      return null;
    case TEXT:
      return reader.text();
    case BYTES:
      return reader.blob();
    case DECIMAL:
      return new Decimal(readNumber(reader, reader.uint8()), reader.varint());
    case DATE_TIME:
      return new DateTime(reader.varint(), reader.varint());
    default:
      return readNumber(reader, tag);
  }
}

/**
 * Appends a row, which `readRow` can read without knowing its types. The form may change between releases.
 *
 * @example
 * writeRow(writer, [1, 'one', null]);
 * readRow(new ByteReader(writer.toBytes())); // [1, 'one', null]
 */
export function writeRow(writer: ByteWriter, row: Row): void {
  writer.varint(row.length);
  for (let i = 0; i < row.length; i++) writeValue(writer, row[i]);
}

/** The next row that `writeRow` wrote. */
export function readRow(reader: ByteReader): Value[] {
  const row: Value[] = [];
  for (let count = reader.varint(); count > 0; count--) row.push(readValue(reader));
  return row;
}
