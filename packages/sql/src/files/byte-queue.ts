/**
 * Bytes that have arrived and are not yet used: `bytes` from `start` to `end`. A chunk that finds the queue empty is
 * not copied. No byte is ever overwritten, so a view of the queue stays valid.
 */
export class ByteQueue {
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;

  get length(): number {
    return this.end - this.start;
  }

  push(chunk: Uint8Array): void {
    if (this.start === this.end) {
      this.bytes = chunk;
      this.start = 0;
      this.end = chunk.length;
      return;
    }
    if (this.end + chunk.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length + chunk.length);
      larger.set(this.bytes.subarray(this.start, this.end));
      this.end = this.length;
      this.start = 0;
      this.bytes = larger;
    }
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
  }

  /** Removes and returns the next `length` bytes. */
  take(length: number): Uint8Array {
    this.start += length;
    return this.bytes.subarray(this.start - length, this.start);
  }

  /** The three bytes at a place in `bytes`, little-endian. */
  uint24At(offset: number): number {
    return this.bytes[offset] | (this.bytes[offset + 1] << 8) | (this.bytes[offset + 2] << 16);
  }
}
