import { utf8Length, writeUtf8 } from './adapters/text-bytes.ts';
import { copyBytes, sliceBytes } from './byte-ranges.ts';
import { writeFloat64 } from './floats.ts';

const LONGEST_VARINT = 8;
/** Text of this many UTF-16 units takes under 128 bytes, so the size of its length is known before it is encoded. */
const SHORT_TEXT = 42;

/**
 * Appends to an array of bytes that grows as needed. A `ByteReader` reads each item back with the method of that name.
 *
 * @example
 * const writer = new ByteWriter();
 * writer.varint(300);
 * writer.text('naïve');
 * const bytes = writer.toBytes();
 */
export class ByteWriter {
  /** What is written lies before `length`. Growing replaces the array. */
  bytes: Uint8Array;
  /** Set it to zero to use the writer again. */
  length = 0;

  constructor(capacity = 64) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, 2 * this.bytes.length));
    copyBytes(this.bytes, 0, this.length, larger, 0);
    this.bytes = larger;
  }

  uint8(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** A safe integer that is not negative, seven bits to a byte, lowest first. */
  varint(value: number): void {
    this.reserve(LONGEST_VARINT);
    let rest = value;
    for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.bytes[this.length++] = rest | 0x80;
    this.bytes[this.length++] = rest;
  }

  float64(value: number): void {
    this.reserve(8);
    this.length = writeFloat64(value, this.bytes, this.length);
  }

  /** Its length, and then its bytes. */
  blob(value: Uint8Array): void {
    this.varint(value.length);
    this.append(value);
  }

  /** Bytes as they are, with no length before them. */
  append(value: Uint8Array): void {
    this.reserve(value.length);
    this.length = copyBytes(value, 0, value.length, this.bytes, this.length);
  }

  /** As a blob of UTF-8. */
  text(value: string): void {
    if (value.length > SHORT_TEXT) {
      const size = utf8Length(value);
      this.varint(size);
      this.reserve(size);
      this.length = writeUtf8(value, this.bytes, this.length);
    } else {
      this.reserve(1 + 3 * value.length);
      const end = writeUtf8(value, this.bytes, this.length + 1);
      this.bytes[this.length] = end - this.length - 1;
      this.length = end;
    }
  }

  /** A copy of what is written. */
  toBytes(): Uint8Array {
    return sliceBytes(this.bytes, 0, this.length);
  }
}
