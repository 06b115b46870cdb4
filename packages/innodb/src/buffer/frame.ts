import type { Tablespace } from '../tablespace/tablespace.ts';

/** Something that holds an offset into a page from one call to the next. */
export interface PageWatcher {
  /** The page is about to leave the pool, or its records to move. The watcher is no longer registered. */
  leavePage(): void;
}

/** The `oldestLsn` of a frame that has no unwritten change. */
export const CLEAN = -1;

/** A page in the buffer pool. */
export class Frame {
  /** The end of the last group of redo that changed the page. */
  lsn = 0;
  /** The start of the first group whose change is not in the file yet. */
  oldestLsn: number = CLEAN;
  /** The log since `oldestLsn` builds the page from nothing, so a torn write of it does no harm. */
  rebuildable = false;
  /** The running mini-transaction has changed it. */
  changing = false;
  /** It has not been evicted. */
  resident = true;
  /** It changes whenever a remembered offset into the page may have become void. Slots do not start it afresh. */
  version = 0;
  /** Told when the page is evicted. */
  onEviction: ((frame: Frame) => void) | undefined = undefined;
  private watchers: PageWatcher[] | undefined = undefined;

  /** @param slot Its number in the pool, by which the eviction policy knows it. */
  constructor(
    readonly file: Tablespace,
    readonly pageNumber: number,
    readonly bytes: Uint8Array,
    readonly slot: number,
  ) {}

  watch(watcher: PageWatcher): void {
    this.watchers ??= [];
    this.watchers.push(watcher);
  }

  unwatch(watcher: PageWatcher): void {
    const { watchers } = this;
    const last = watchers?.pop();
    if (watchers && last && last !== watcher) watchers[watchers.indexOf(watcher)] = last;
  }

  /** Call before records are moved or removed. Inserts and changes in place disturb nobody. */
  dismissWatchers(): void {
    this.version++;
    for (let watcher = this.watchers?.pop(); watcher; watcher = this.watchers?.pop()) watcher.leavePage();
  }
}
