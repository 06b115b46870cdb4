/**
 * Metadata locks: the server's own locks on names, which keep a table's definition still while it is in use.
 *
 * Every statement takes them and almost none meets a conflict, so a lock only counts its holders by mode. Who they
 * are is written down once, in each owner's own list, and is searched for only when somebody has to wait. A cached plan
 * keeps its `Claim`s, so taking and releasing a lock is a few additions, with no look-up and no allocation.
 */
import type { Session } from '@handlerton/core';
import type { LockKey } from './lock-key.ts';
import { isAmong, type LockMode, MODE_COUNT, WRITING_MODES } from './lock-modes.ts';

/** The wish for a lock in some mode. It can be made once and used many times. */
export class Claim {
  /** The lock that `key` last led to. */
  lock: MetadataLock | undefined = undefined;

  constructor(
    readonly key: LockKey,
    readonly mode: LockMode,
  ) {}
}

/** A connection's side of the locks. */
export interface LockOwner {
  readonly session: Session;
  /** Whether it holds the lock in one of a set of modes. */
  holdsAny(lock: MetadataLock, modes: number): boolean;
}

export interface Waiter {
  readonly owner: LockOwner;
  readonly claim: Claim;
  onGranted(): void;
}

export class MetadataLock {
  /** The set of modes that it is held in. */
  heldModes = 0;
  /** In order of arrival. */
  readonly waiters: Waiter[] = [];
  /** It has been forgotten, and its key now leads to another. */
  retired = false;
  /** `MetadataLocks.writes` when it was last released in a mode for writing. */
  writtenAt = 0;
  readonly #counts: number[] = new Array(MODE_COUNT).fill(0);

  constructor(readonly key: LockKey) {}

  get heldForWriting(): boolean {
    return (this.heldModes & WRITING_MODES) !== 0;
  }

  add({ index }: LockMode): void {
    this.#counts[index]++;
    this.heldModes |= 1 << index;
  }

  remove({ index }: LockMode): void {
    if (--this.#counts[index] === 0) this.heldModes &= ~(1 << index);
  }
}

/** All the metadata locks of a database. */
export class MetadataLocks {
  readonly owners: Set<LockOwner> = new Set();
  /** Counts the releases of modes for writing. It is the query cache's clock. */
  writes = 0;
  readonly #locks = new Map<string, MetadataLock>();

  find(key: LockKey): MetadataLock | undefined {
    return this.#locks.get(key.id);
  }

  lockOf(claim: Claim): MetadataLock {
    if (claim.lock && !claim.lock.retired) return claim.lock;
    claim.lock = this.find(claim.key) ?? new MetadataLock(claim.key);
    this.#locks.set(claim.key.id, claim.lock);
    return claim.lock;
  }

  isGrantable(lock: MetadataLock, mode: LockMode, owner: LockOwner): boolean {
    if ((lock.heldModes & mode.blockedByHeld) === 0 && lock.waiters.length === 0) return true;
    return this.blockers(lock, mode, owner).next().done === true;
  }

  /** The other connections that stand in the way of a request. */
  *blockers(lock: MetadataLock, mode: LockMode, owner: LockOwner): Generator<Session> {
    for (const waiter of lock.waiters) {
      if (waiter.owner !== owner && isAmong(waiter.claim.mode, mode.blockedByWaiting)) yield waiter.owner.session;
    }
    if ((lock.heldModes & mode.blockedByHeld) === 0) return;
    for (const other of this.owners)
      if (other !== owner && other.holdsAny(lock, mode.blockedByHeld)) yield other.session;
  }

  /** The owner has already taken the claim off its list. */
  release(claim: Claim): void {
    const lock = this.lockOf(claim);
    lock.remove(claim.mode);
    if (isAmong(claim.mode, WRITING_MODES)) lock.writtenAt = ++this.writes;
    this.#moveOn(lock, claim.mode);
  }

  withdraw(lock: MetadataLock, waiter: Waiter): void {
    lock.waiters.splice(lock.waiters.indexOf(waiter), 1);
    this.#moveOn(lock, waiter.claim.mode);
  }

  #moveOn(lock: MetadataLock, departed: LockMode): void {
    if (lock.waiters.length > 0) {
      this.#grantWaiters(lock);
    } else if (lock.heldModes === 0 && !departed.routine) {
      // A table's lock is kept between statements. It goes after DDL, which is how a name falls out of use.
      lock.retired = true;
      this.#locks.delete(lock.key.id);
    }
  }

  #grantWaiters(lock: MetadataLock): void {
    for (const waiter of [...lock.waiters]) {
      if (!this.isGrantable(lock, waiter.claim.mode, waiter.owner)) continue;
      lock.waiters.splice(lock.waiters.indexOf(waiter), 1);
      waiter.onGranted();
    }
  }
}
