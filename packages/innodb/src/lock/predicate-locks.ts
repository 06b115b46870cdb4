/**
 * The locks on parts of the plane, for one spatial index. Its entries have no order in which a window would be a range,
 * so a gap lock cannot keep phantoms out. A locking read locks its window instead.
 *
 * As with gap locks, taking one never waits, and only a write that puts an entry into the window waits for one.
 */
import { BOUNDS_BYTES, boundsCover, boundsMeet } from '@handlerton/core/parts';
import { EXCLUSIVE, INSERT_INTENTION, PREDICATE } from './lock-mode.ts';
import { type LockHome, type LockOwner, RecordLock } from './record-lock.ts';

export class PredicateLock extends RecordLock {
  constructor(
    owner: LockOwner,
    home: LockHome,
    mode: number,
    readonly bounds: Uint8Array,
  ) {
    super(owner, home, 0, mode | PREDICATE);
    // It counts as one lock.
    this.add(0);
    owner.recordLocks.push(this);
  }
}

export class PredicateLocks implements LockHome {
  private readonly windows = new Set<PredicateLock>();
  private readonly inserts = new Set<PredicateLock>();
  private latest: PredicateLock | undefined = undefined;

  constructor(
    readonly spaceId: number,
    readonly indexId: number,
  ) {}

  lock(owner: LockOwner, window: Uint8Array, mode: number): void {
    const { latest } = this;
    if (latest?.owner === owner && boundsCover(latest.bounds, 0, window, 0)) return;
    this.latest = new PredicateLock(owner, this, mode, window);
    this.windows.add(this.latest);
  }

  /** The wait, if any, before an entry with the bounds at `at` may be added. Afterwards it must be asked for again. */
  waitToInsert(owner: LockOwner, bytes: Uint8Array, at: number): Promise<void> | undefined {
    if (this.windows.size === 0 || this.inWayOf(owner, bytes, at).length === 0) return undefined;
    const lock = new PredicateLock(owner, this, EXCLUSIVE | INSERT_INTENTION, bytes.slice(at, at + BOUNDS_BYTES));
    this.inserts.add(lock);
    return lock.block();
  }

  dequeue(lock: PredicateLock): void {
    this.inserts.delete(lock);
    if (!this.windows.delete(lock)) return;
    if (this.latest === lock) this.latest = undefined;
    for (const insert of this.inserts) {
      if (!boundsMeet(lock.bounds, 0, insert.bounds, 0) || this.blockersOf(insert).length > 0) continue;
      this.inserts.delete(insert);
      insert.wake();
    }
  }

  blockersOf({ owner, bounds }: PredicateLock): RecordLock[] {
    return this.inWayOf(owner, bounds, 0);
  }

  private inWayOf(owner: LockOwner, bytes: Uint8Array, at: number): PredicateLock[] {
    return [...this.windows].filter((lock) => lock.owner !== owner && boundsMeet(lock.bounds, 0, bytes, at));
  }
}
