import { decodeUtf8 } from './adapters/text-bytes.ts';
import { sliceBytes } from './byte-ranges.ts';
import { readFloat64 } from './floats.ts';

/**
 * Reads what a `ByteWriter` wrote, and throws a `RangeError` instead of passing `end`.
 *
 * @example
 * const reader = new ByteReader(bytes);
 * while (reader.remaining > 0) names.push(reader.text());
 */
export class ByteReader {
  constructor(
    readonly bytes: Uint8Array,
    public offset: number = 0,
    readonly end: number = bytes.length,
  ) {}

  get remaining(): number {
    return this.end - this.offset;
  }

  /** Passes over `count` bytes, and returns where they begin. */
  skip(count: number): number {
    if (!(count <= this.remaining)) throw new RangeError(`The data ends ${count - this.remaining} bytes too soon`);
    this.offset += count;
    return this.offset - count;
  }

  uint8(): number {
    return this.bytes[this.skip(1)];
  }

  varint(): number {
    let byte = this.uint8();
    let value = byte & 0x7f;
    for (let unit = 0x80; byte > 0x7f; unit *= 0x80) {
      byte = this.uint8();
      value += (byte & 0x7f) * unit;
    }
    return value;
  }

  float64(): number {
    return readFloat64(this.bytes, this.skip(8));
  }

  /** A copy, not a view. */
  blob(): Uint8Array {
    const start = this.skip(this.varint());
    return sliceBytes(this.bytes, start, this.offset);
  }

  text(): string {
    const start = this.skip(this.varint());
    return decodeUtf8(this.bytes, start, this.offset);
  }
}
