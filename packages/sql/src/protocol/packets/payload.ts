import { type Integer, toInteger } from '@handlerton/core';
import type { Charset } from '@handlerton/core/internal';
import { malformedPacket } from '../../errors/protocol.ts';

const SCRATCH = new DataView(new ArrayBuffer(8));

/** Reads the fields of one payload, in order. Numbers are little-endian. Reading past the end is an error. */
export class Payload {
  bytes: Uint8Array = new Uint8Array(0);
  offset = 0;
  end = 0;

  aim(bytes: Uint8Array, start: number, end: number): void {
    this.bytes = bytes;
    this.offset = start;
    this.end = end;
  }

  get remaining(): number {
    return this.end - this.offset;
  }

  /** Passes over `length` bytes, and returns where they start. */
  skip(length: number): number {
    const start = this.offset;
    if (length > this.end - start) throw malformedPacket();
    this.offset = start + length;
    return start;
  }

  uint8(): number {
    return this.bytes[this.skip(1)];
  }

  uint16(): number {
    return this.uint8() | (this.uint8() << 8);
  }

  int32(): number {
    return this.uint16() | (this.uint16() << 16);
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  int64(unsigned: boolean): Integer {
    const low = this.uint32();
    const high = unsigned ? this.uint32() : this.int32();
    const value = high * 2 ** 32 + low;
    return Number.isSafeInteger(value) ? value : toInteger((BigInt(high) << 32n) + BigInt(low));
  }

  float(bytes: 4 | 8): number {
    for (let i = 0; i < bytes; i++) SCRATCH.setUint8(i, this.uint8());
    return bytes === 4 ? SCRATCH.getFloat32(0, true) : SCRATCH.getFloat64(0, true);
  }

  /** A length in one, three, four or nine bytes. */
  length(): number {
    const first = this.uint8();
    if (first < 0xfb) return first;
    if (first === 0xfc) return this.uint16();
    if (first === 0xfd) return this.uint16() | (this.uint8() << 16);
    if (first === 0xfe) return Number(this.int64(true));
    throw malformedPacket();
  }

  /** A view of the next bytes. */
  view(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.offset);
  }

  /** The bytes up to a NUL, or to the end if there is none. */
  terminated(): Uint8Array {
    const start = this.offset;
    let end = start;
    while (end < this.end && this.bytes[end] !== 0) end++;
    this.offset = Math.min(end + 1, this.end);
    return this.bytes.subarray(start, end);
  }

  terminatedText(charset: Charset): string {
    const bytes = this.terminated();
    return charset.decode(bytes, 0, bytes.length);
  }
}
