import { type KeyPage, PAGE_BYTES } from './key-page.ts';

const LEAST_PAGES = 8;

/** The file that a cached page belongs to. */
export interface PageOwner {
  /** Writes the page if it has changed, and forgets it. */
  evict(page: KeyPage): void;
}

/**
 * Bounds the index pages that all MyISAM tables keep in memory, by the clock algorithm. Pages leave only in `trim`, which
 * is called between operations, so none need be pinned. Their bytes are not reused, so a cursor may go on reading one.
 */
export class KeyCache {
  readRequests = 0;
  reads = 0;
  writeRequests = 0;
  writes = 0;
  readonly #owners = new Map<KeyPage, PageOwner>();
  /** The clock's hand. A Map's iterator goes on to entries that are added later. */
  #hand = this.#owners.entries();
  #capacity = LEAST_PAGES;

  resize(bytes: number): void {
    this.#capacity = Math.max(LEAST_PAGES, Math.floor(bytes / PAGE_BYTES));
    this.trim();
  }

  add(page: KeyPage, owner: PageOwner): void {
    this.#owners.set(page, owner);
  }

  forget(page: KeyPage): void {
    this.#owners.delete(page);
  }

  trim(): void {
    while (this.#owners.size > this.#capacity) {
      const next = this.#hand.next();
      if (next.done) {
        this.#hand = this.#owners.entries();
        continue;
      }
      const [page, owner] = next.value;
      if (page.isWarm) page.isWarm = false;
      else owner.evict(page);
    }
  }

  status(): Record<string, number> {
    return {
      Key_blocks_not_flushed: [...this.#owners.keys()].filter(({ isDirty }) => isDirty).length,
      Key_blocks_unused: Math.max(0, this.#capacity - this.#owners.size),
      Key_blocks_used: this.#owners.size,
      Key_read_requests: this.readRequests,
      Key_reads: this.reads,
      Key_write_requests: this.writeRequests,
      Key_writes: this.writes,
    };
  }
}
