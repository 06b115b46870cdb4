import { readUint32, readUint48 } from '@handlerton/core/parts';
import { type Address, lsnOf, offsetAt, PAGE_TYPE, pageAt } from '../tablespace/file-page.ts';
import type { Tablespace } from '../tablespace/tablespace.ts';
import type { BufferPool, PageTable } from './buffer-pool.ts';
import type { Frame } from './frame.ts';
import type { MiniTransaction } from './mini-transaction.ts';
import type { PageStore } from './page-store.ts';

/** Read-ahead takes so many pages at a time, or this share of the pool if that is less. */
const [READ_AHEAD_PAGES, READ_AHEAD_SHARE] = [32, 1 / 16];
/** A read is in order if it passes over fewer pages than this, such as those of another level or index. */
const LONGEST_SKIP = 4;

/** A tablespace, as seen through the buffer pool. */
export class Space {
  readonly pageSize: number;
  readonly pool: BufferPool;
  readonly mini: MiniTransaction;
  private readonly frames: PageTable = new Map();
  private lastRead = 0;
  private readsInOrder = 0;
  private passingPage: Uint8Array | undefined = undefined;

  constructor(
    readonly store: PageStore,
    readonly file: Tablespace,
  ) {
    this.pageSize = file.pageSize;
    this.pool = store.pool;
    this.mini = store.mini;
  }

  page(pageNumber: number): Frame {
    const frame = this.frames.get(pageNumber);
    if (frame === undefined) return this.load(pageNumber);
    this.pool.touch(frame);
    return frame;
  }

  isResident(pageNumber: number): boolean {
    return this.frames.has(pageNumber);
  }

  /**
   * The bytes of a page, until the next glance. It is for following a chain of any length in the middle of an
   * operation, when nothing can be evicted: once the pool is full, pages pass by without entering it.
   */
  glance(pageNumber: number): Uint8Array {
    if (!this.pool.overfull || this.frames.has(pageNumber)) return this.page(pageNumber).bytes;
    this.passingPage ??= new Uint8Array(this.pageSize);
    this.file.read(pageNumber, this.passingPage);
    return this.passingPage;
  }

  /** A frame for a page that is about to be overwritten, and so is not read. */
  frameFor(pageNumber: number): Frame {
    return this.frames.get(pageNumber) ?? this.pool.admit(this.file, pageNumber, this.frames);
  }

  /** Starts a page afresh, in the running mini-transaction. */
  createPage(pageNumber: number, type: number): Frame {
    const admitted = !this.frames.has(pageNumber);
    const frame = this.frameFor(pageNumber);
    this.mini.clear(frame, admitted);
    this.mini.write16(frame, PAGE_TYPE, type);
    this.pool.counters.created++;
    return frame;
  }

  read32(address: Address): number {
    return readUint32(this.page(pageAt(address)).bytes, offsetAt(address));
  }

  read48(address: Address): number {
    return readUint48(this.page(pageAt(address)).bytes, offsetAt(address));
  }

  write32(address: Address, value: number): void {
    this.mini.write32(this.page(pageAt(address)), offsetAt(address), value);
  }

  write48(address: Address, value: number): void {
    this.mini.write48(this.page(pageAt(address)), offsetAt(address), value);
  }

  /** Writes all of its dirty pages. */
  flush(): void {
    this.pool.flushList.flush(this.frames.values());
  }

  /** Drops all of its pages from the pool, unwritten. */
  discard(): void {
    for (const frame of this.frames.values()) this.pool.discard(frame);
  }

  private load(pageNumber: number): Frame {
    const frame = this.pool.admit(this.file, pageNumber, this.frames);
    try {
      this.file.read(pageNumber, frame.bytes);
    } catch (error) {
      this.pool.discard(frame);
      throw error;
    }
    frame.lsn = lsnOf(frame.bytes);
    this.pool.counters.requests++;
    this.pool.counters.reads++;
    this.readsInOrder =
      pageNumber > this.lastRead && pageNumber <= this.lastRead + LONGEST_SKIP ? this.readsInOrder + 1 : 0;
    this.lastRead = pageNumber;
    const threshold = this.pool.readAheadThreshold;
    if (threshold > 0 && this.readsInOrder >= threshold) this.readAhead(pageNumber + 1);
    return frame;
  }

  /** Reads the pages from `first` on in one call. One that is not sound is left for whoever needs it to find out. */
  private readAhead(first: number): void {
    const { pool, file, frames } = this;
    const count = Math.min(READ_AHEAD_PAGES, Math.floor(pool.capacity * READ_AHEAD_SHARE));
    // Nothing is evicted within an operation, so one that reads a long chain must not fill the pool faster.
    if (pool.size > pool.capacity + count) return;
    try {
      file.readMany(first, count, (pageNumber, page) => {
        if (frames.has(pageNumber)) return;
        const frame = pool.admit(file, pageNumber, frames);
        frame.bytes.set(page);
        frame.lsn = lsnOf(page);
        pool.counters.readAhead++;
      });
    } catch {
      // Nobody has asked for these pages yet.
    }
    this.lastRead += count;
  }
}
