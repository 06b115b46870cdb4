/**
 * The pages that are in memory.
 *
 * Nothing is pinned. Instead, pages leave only in `makeRoom`, which is called between operations, so a frame is valid
 * from when it is fetched until the next such call. In between, the pool may exceed its size by the few pages that
 * one operation touches. Whoever keeps a place for longer watches the frame.
 */
import type { Tablespace } from '../tablespace/tablespace.ts';
import type { EvictionPolicy } from './eviction-policy.ts';
import { BATCH_PAGES, type FlushList } from './flush-list.ts';
import { CLEAN, Frame } from './frame.ts';

/** The frames of one tablespace by page number. */
export type PageTable = Map<number, Frame>;

const MOST_SLAB_PAGES = 64;

export class BufferPool {
  /** The number of pages in the pool. */
  size = 0;
  readonly counters: Record<'requests' | 'reads' | 'readAhead' | 'created' | 'evicted', number> = {
    requests: 0,
    reads: 0,
    readAhead: 0,
    created: 0,
    evicted: 0,
  };
  /** After so many pages of a file have been read in order, those that follow are read together. 0 is never. */
  readAheadThreshold = 0;
  private readonly frames: Frame[] = [];
  private readonly tables: PageTable[] = [];
  /** Frames that were evicted, whose slot and memory can be used again. */
  private readonly vacated: Frame[] = [];
  /** Memory that no frame has had yet. */
  private slab = new Uint8Array(0);

  /** @param capacity In pages. Memory is taken only as pages come in. */
  constructor(
    readonly pageSize: number,
    public capacity: number,
    private readonly policy: EvictionPolicy,
    readonly flushList: FlushList,
  ) {}

  get overfull(): boolean {
    return this.size > this.capacity;
  }

  /** The frame that has, or last had, a slot. */
  frameIn(slot: number): Frame {
    return this.frames[slot];
  }

  touch(frame: Frame): void {
    this.counters.requests++;
    this.policy.accessed(frame.slot);
  }

  /** Gives a page a frame, with any bytes in it. */
  admit(file: Tablespace, pageNumber: number, table: PageTable): Frame {
    const vacated = this.vacated.pop();
    const slot = vacated?.slot ?? this.frames.length;
    const frame = new Frame(file, pageNumber, vacated?.bytes ?? this.newPage(), slot);
    if (vacated) frame.version = vacated.version + 1;
    this.frames[slot] = frame;
    this.tables[slot] = table;
    table.set(pageNumber, frame);
    this.policy.added(slot);
    this.size++;
    return frame;
  }

  /** A large pool takes its memory in slabs, since each allocation outside the heap costs as much as filling a page. */
  private newPage(): Uint8Array {
    if (this.slab.length === 0)
      this.slab = new Uint8Array(this.pageSize * Math.max(1, Math.min(MOST_SLAB_PAGES, this.frames.length >> 3)));
    const page = this.slab.subarray(0, this.pageSize);
    this.slab = this.slab.subarray(this.pageSize);
    return page;
  }

  /** Forgets a page, written or not. */
  discard(frame: Frame): void {
    frame.dismissWatchers();
    frame.resident = false;
    if (frame.oldestLsn !== CLEAN) this.flushList.remove(frame);
    this.tables[frame.slot].delete(frame.pageNumber);
    this.policy.removed(frame.slot);
    this.vacated.push(frame);
    this.size--;
  }

  /** Evicts pages until the pool is within its size. If dirty pages cannot be written it evicts others, and throws. */
  makeRoom(): void {
    if (!this.overfull) return;
    // Going a little below the size spares the next few misses this work.
    const count = this.size - this.capacity + Math.min(16, this.capacity >> 4);
    const victims = this.victims(count);
    try {
      // Writes cost fsyncs, so the dirty pages that are next in line go in the same batch.
      if (victims.some((frame) => frame.oldestLsn !== CLEAN)) {
        this.flushList.flush(this.victims(Math.max(count, Math.min(BATCH_PAGES, this.capacity >> 2))));
      }
    } catch (error) {
      const clean = this.victims(this.size).filter((frame) => frame.oldestLsn === CLEAN);
      this.evict(clean.slice(0, count));
      throw error;
    }
    this.evict(victims);
  }

  /** The same for a reader, who should not fail because the disk takes no writes. The next writer meets the error. */
  makeRoomToRead(): void {
    try {
      this.makeRoom();
    } catch {
      // The pool stays over its size for now.
    }
  }

  private evict(frames: readonly Frame[]): void {
    for (const frame of frames) {
      frame.onEviction?.(frame);
      this.discard(frame);
    }
    this.counters.evicted += frames.length;
  }

  /** So many pages, starting with the one that is best evicted. */
  victims(count: number): Frame[] {
    const frames: Frame[] = [];
    for (const slot of this.policy.victims()) {
      if (frames.push(this.frames[slot]) >= count) break;
    }
    return frames;
  }
}
