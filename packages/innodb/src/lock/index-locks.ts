/**
 * The row locks of one index: for each page, a queue of bitmaps in order of arrival.
 *
 * - A request waits for every conflicting lock ahead of it, granted or not, so nobody starves.
 * - A record that an active transaction has written is locked by that fact alone. Callers turn such an implicit lock
 *   into a real one, with `grant`, before they ask for the record.
 * - A lock on a gap hangs on the record after it. So whenever records come, go or move, the tree calls the methods at
 *   the end of this class, and what was protected stays protected.
 * - A wait only says "look again": the record may have moved or gone in the meantime.
 */
import { SUPREMUM_HEAP_NUMBER } from '../page/index-page.ts';
import { covers, EXCLUSIVE, GAP, INSERT_INTENTION, isNextKey, mustWait, RECORD_ONLY } from './lock-mode.ts';
import { type LockHome, type LockOwner, RecordLock } from './record-lock.ts';

/** What became of a request. If it is blocked, nothing has been queued yet. */
export type Outcome = 'held' | 'granted' | 'blocked';

/** A record's page number and heap number. */
export type LockPlace = readonly [pageNumber: number, heapNumber: number];

const NO_LOCKS: readonly RecordLock[] = [];

export class IndexLocks implements LockHome {
  private readonly queues = new Map<number, RecordLock[]>();

  constructor(
    readonly spaceId: number,
    readonly indexId: number,
  ) {}

  anyOn(pageNumber: number): boolean {
    return this.queues.size > 0 && this.queues.has(pageNumber);
  }

  /** Takes a lock if it can be had at once. */
  request(owner: LockOwner, pageNumber: number, heapNumber: number, wanted: number): Outcome {
    const queue = this.queueOf(pageNumber);
    const mode = modeOn(heapNumber, wanted);
    if (holds(queue, owner, heapNumber, mode)) return 'held';
    // As in MySQL 8.0, whoever has the record asks only for its gap, and so does not queue behind its own waiters.
    if (isNextKey(mode) && holds(queue, owner, heapNumber, mode | RECORD_ONLY)) {
      this.grant(owner, pageNumber, heapNumber, mode | GAP);
    } else if (conflicts(queue, owner, heapNumber, mode)) return 'blocked';
    else this.add(owner, pageNumber, heapNumber, mode);
    return 'granted';
  }

  /** Whether a write, which needs no lock of its own once it is made, must wait for this one first. */
  blocks(owner: LockOwner, pageNumber: number, heapNumber: number, mode: number): boolean {
    if (!this.anyOn(pageNumber)) return false;
    const queue = this.queueOf(pageNumber);
    const held = (mode & INSERT_INTENTION) === 0 && holds(queue, owner, heapNumber, mode);
    return !held && conflicts(queue, owner, heapNumber, mode);
  }

  /** Queues a request that is blocked. */
  wait(owner: LockOwner, pageNumber: number, heapNumber: number, mode: number): Promise<void> {
    const lock = this.create(owner, pageNumber, modeOn(heapNumber, mode));
    lock.add(heapNumber);
    return lock.block();
  }

  /** Gives a lock that cannot be refused. */
  grant(owner: LockOwner, pageNumber: number, heapNumber: number, wanted: number): void {
    const mode = modeOn(heapNumber, wanted);
    if (!holds(this.queueOf(pageNumber), owner, heapNumber, mode)) this.add(owner, pageNumber, heapNumber, mode);
  }

  /** Gives up the lock on one record before the transaction ends. */
  release(owner: LockOwner, pageNumber: number, heapNumber: number, mode: number): void {
    const queue = this.queueOf(pageNumber);
    queue.find((lock) => lock.owner === owner && lock.mode === mode && lock.has(heapNumber))?.remove(heapNumber);
    wakeUnblocked(queue);
  }

  dequeue(lock: RecordLock): void {
    const queue = this.queues.get(lock.pageNumber);
    const place = queue === undefined ? -1 : queue.indexOf(lock);
    if (queue === undefined || place < 0) return;
    if (queue.length === 1) this.queues.delete(lock.pageNumber);
    else {
      queue.splice(place, 1);
      wakeUnblocked(queue);
    }
  }

  blockersOf(lock: RecordLock): RecordLock[] {
    const queue = this.queueOf(lock.pageNumber);
    const { owner, first, mode } = lock;
    return queue.slice(0, Math.max(0, queue.indexOf(lock))).filter((other) => isInWay(other, owner, first, mode));
  }

  /**
   * An earlier request in the same mode waits for nobody new, unless for this very owner. Leaving those out keeps the
   * search linear in the queue of a hot row.
   */
  leadsFrom(lock: RecordLock): RecordLock[] {
    const { owner, first, mode } = lock;
    const blockers = this.blockersOf(lock);
    const holdsRecord = this.queueOf(lock.pageNumber).some(
      (own) => own.owner === owner && own !== lock && own.has(first),
    );
    return holdsRecord ? blockers : blockers.filter((other) => !other.waiting || other.mode !== mode);
  }

  /** A new record has cut a gap in two, so the locks on that gap now cover both parts. */
  divideGap(pageNumber: number, inserted: number, next: number): void {
    for (const lock of this.on(pageNumber, next)) {
      if (lock.mode & (INSERT_INTENTION | RECORD_ONLY)) continue;
      this.grant(lock.owner, pageNumber, inserted, (lock.mode & EXCLUSIVE) | GAP);
    }
  }

  /** Gives the owners of the locks on one record a lock on the gap before another. */
  inheritGap(donor: LockPlace, heir: LockPlace): void {
    for (const { owner, mode } of this.on(...donor)) {
      if ((mode & INSERT_INTENTION) === 0 && owner.keepsGap(mode)) this.grant(owner, ...heir, (mode & EXCLUSIVE) | GAP);
    }
  }

  /** A record goes, and with the gap before it becomes part of the gap before `heir`. */
  bequeath(gone: LockPlace, heir: LockPlace): void {
    this.inheritGap(gone, heir);
    for (const lock of this.on(...gone)) {
      lock.remove(gone[1]);
      if (lock.waiting) lock.wake();
    }
  }

  /** A record has a new heap number on its page. */
  renumber(pageNumber: number, from: number, to: number): void {
    for (const lock of this.on(pageNumber, from)) {
      lock.remove(from);
      lock.add(to);
    }
  }

  /** Moves every lock of a page to where its record now is. The order of the locks on each record is kept. */
  relocate(pageNumber: number, placeOf: (heapNumber: number) => LockPlace): void {
    const queue = this.queueOf(pageNumber);
    this.queues.delete(pageNumber);
    for (const lock of queue) {
      const places = lock.heapNumbers().map(placeOf);
      lock.clear();
      const parts = new Map<number, RecordLock>();
      for (const [page, heapNumber] of places) {
        const part =
          parts.get(page) ?? (parts.size === 0 ? this.enqueue(lock, page) : this.create(lock.owner, page, lock.mode));
        parts.set(page, part);
        part.add(heapNumber);
      }
    }
  }

  private queueOf(pageNumber: number): readonly RecordLock[] {
    return this.queues.get(pageNumber) ?? NO_LOCKS;
  }

  private on(pageNumber: number, heapNumber: number): RecordLock[] {
    return this.queueOf(pageNumber).filter((lock) => lock.has(heapNumber));
  }

  private add(owner: LockOwner, pageNumber: number, heapNumber: number, mode: number): void {
    const lock = reusable(this.queueOf(pageNumber), owner, heapNumber, mode) ?? this.create(owner, pageNumber, mode);
    lock.add(heapNumber);
  }

  private create(owner: LockOwner, pageNumber: number, mode: number): RecordLock {
    const lock = new RecordLock(owner, this, pageNumber, mode);
    owner.recordLocks.push(lock);
    return this.enqueue(lock, pageNumber);
  }

  private enqueue(lock: RecordLock, pageNumber: number): RecordLock {
    lock.pageNumber = pageNumber;
    const queue = this.queues.get(pageNumber);
    if (queue === undefined) this.queues.set(pageNumber, [lock]);
    else queue.push(lock);
    return lock;
  }
}

function modeOn(heapNumber: number, mode: number): number {
  return heapNumber === SUPREMUM_HEAP_NUMBER ? mode & ~(GAP | RECORD_ONLY) : mode;
}

function holds(queue: readonly RecordLock[], owner: LockOwner, heapNumber: number, mode: number): boolean {
  for (const lock of queue) {
    if (lock.owner === owner && !lock.waiting && covers(lock.mode, mode) && lock.has(heapNumber)) return true;
  }
  return false;
}

function conflicts(queue: readonly RecordLock[], owner: LockOwner, heapNumber: number, mode: number): boolean {
  for (const lock of queue) if (isInWay(lock, owner, heapNumber, mode)) return true;
  return false;
}

function isInWay(other: RecordLock, owner: LockOwner, heapNumber: number, mode: number): boolean {
  return (
    other.owner !== owner && other.has(heapNumber) && mustWait(mode, other.mode, heapNumber === SUPREMUM_HEAP_NUMBER)
  );
}

/** A bitmap of the owner's that can take one more bit. If someone waits for the record, a bit there would jump the queue. */
function reusable(
  queue: readonly RecordLock[],
  owner: LockOwner,
  heapNumber: number,
  mode: number,
): RecordLock | undefined {
  let found: RecordLock | undefined;
  for (const lock of queue) {
    if (lock.waiting && lock.has(heapNumber)) return undefined;
    if (lock.owner === owner && lock.mode === mode && !lock.waiting) found ??= lock;
  }
  return found;
}

function wakeUnblocked(queue: readonly RecordLock[]): void {
  for (const lock of queue) {
    if (!lock.waiting) continue;
    const { owner, first, mode } = lock;
    if (queue.find((other) => other === lock || isInWay(other, owner, first, mode)) === lock) lock.wake();
  }
}
