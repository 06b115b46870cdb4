import { copyBytes } from '../bytes/byte-ranges.ts';

/** The size of an InnoDB page, so that a change to one page copies one chunk. */
const CHUNK_BYTES = 16 * 1024;

/**
 * The content of a file in memory. A chunk that was never written takes no room, and a fork shares each chunk until
 * either side writes to it. Whatever a chunk holds beyond `size` is zero.
 */
export class ChunkedBytes {
  size = 0;
  #chunks: (Uint8Array | undefined)[] = [];
  /** True for the chunks that no fork shares. */
  #owned: boolean[] = [];

  read(target: Uint8Array, offset: number): number {
    const length = Math.max(0, Math.min(target.length, this.size - offset));
    for (let done = 0; done < length; ) {
      const start = (offset + done) % CHUNK_BYTES;
      const count = Math.min(length - done, CHUNK_BYTES - start);
      const chunk = this.#chunks[(offset + done - start) / CHUNK_BYTES];
      if (chunk) copyBytes(chunk, start, start + count, target, done);
      else target.fill(0, done, done + count);
      done += count;
    }
    return length;
  }

  write(source: Uint8Array, offset: number): void {
    for (let done = 0; done < source.length; ) {
      const start = (offset + done) % CHUNK_BYTES;
      const count = Math.min(source.length - done, CHUNK_BYTES - start);
      copyBytes(source, done, done + count, this.#writable((offset + done - start) / CHUNK_BYTES), start);
      done += count;
      this.size = Math.max(this.size, offset + done);
    }
  }

  truncate(size: number): void {
    if (size < this.size) {
      const kept = Math.ceil(size / CHUNK_BYTES);
      this.#chunks.splice(kept);
      this.#owned.splice(kept);
      if (size % CHUNK_BYTES > 0 && this.#chunks[kept - 1]) this.#writable(kept - 1).fill(0, size % CHUNK_BYTES);
    }
    this.size = size;
  }

  fork(): ChunkedBytes {
    const copy = new ChunkedBytes();
    copy.size = this.size;
    copy.#chunks = this.#chunks.slice();
    this.#owned = [];
    return copy;
  }

  #writable(place: number): Uint8Array {
    const chunk = this.#chunks[place];
    if (chunk && this.#owned[place]) return chunk;
    const own = chunk ? chunk.slice() : new Uint8Array(CHUNK_BYTES);
    this.#chunks[place] = own;
    this.#owned[place] = true;
    return own;
  }
}
