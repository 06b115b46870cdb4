import type { Session, Wait } from '@handlerton/core';

/** A request that is in a queue. */
export interface QueuedRequest {
  /** The transactions in its way at this moment. */
  blockers(): LockOwner[];
  withdraw(): void;
}

/** A transaction, as the locks see it. */
export interface LockOwner {
  readonly session: Session | undefined;
  readonly recordLocks: RecordLock[];
  waitingLock: RecordLock | undefined;
  /** Whether a lock of this mode is to pass to the gap when its record goes. */
  keepsGap(mode: number): boolean;
  block(request: QueuedRequest): Wait;
}

/** The locks of one index. */
export interface LockHome {
  readonly spaceId: number;
  readonly indexId: number;
  /** Takes a lock out of its queue, and lets those go on who waited for it. */
  dequeue(lock: RecordLock): void;
  /** The locks that a waiting one waits for. */
  blockersOf(lock: RecordLock): RecordLock[];
  /** Those of them that a search for a deadlock has to follow, if it is not all. */
  leadsFrom?(lock: RecordLock): RecordLock[];
}

/** One transaction's locks of one mode on one page: a bit for each record, by heap number. */
export class RecordLock {
  /** A waiting lock has exactly one bit. */
  waiting = false;
  wait: Wait | undefined = undefined;
  private words: number[] = [];

  constructor(
    readonly owner: LockOwner,
    readonly home: LockHome,
    public pageNumber: number,
    readonly mode: number,
  ) {}

  has(heapNumber: number): boolean {
    const word = heapNumber >> 5;
    return word < this.words.length && (this.words[word] & (1 << heapNumber)) !== 0;
  }

  add(heapNumber: number): void {
    const word = heapNumber >> 5;
    while (this.words.length <= word) this.words.push(0);
    this.words[word] |= 1 << heapNumber;
  }

  remove(heapNumber: number): void {
    this.words[heapNumber >> 5] &= ~(1 << heapNumber);
  }

  clear(): void {
    this.words = [];
  }

  /** The lowest heap number. */
  get first(): number {
    const word = this.words.findIndex((bits) => bits !== 0);
    return word * 32 + lowestBit(this.words[word]);
  }

  heapNumbers(): number[] {
    const numbers: number[] = [];
    for (const [word, all] of this.words.entries()) {
      for (let bits = all; bits !== 0; bits &= bits - 1) numbers.push(word * 32 + lowestBit(bits));
    }
    return numbers;
  }

  /** Makes its owner wait for it. It must be in its home's queue. */
  block(): Promise<void> {
    const { owner, home } = this;
    this.waiting = true;
    owner.waitingLock = this;
    const wait = owner.block({
      blockers: () => (home.leadsFrom?.(this) ?? home.blockersOf(this)).map((other) => other.owner),
      withdraw: () => {
        owner.waitingLock = undefined;
        owner.recordLocks.splice(owner.recordLocks.lastIndexOf(this), 1);
        home.dequeue(this);
      },
    });
    // Resolving a deadlock may already have cleared the way.
    if (this.waiting) this.wait = wait;
    else wait.granted();
    return wait.promise;
  }

  /** Ends its wait. The owner then looks at the record again, so this also serves when the record has gone. */
  wake(): void {
    this.waiting = false;
    this.owner.waitingLock = undefined;
    this.wait?.granted();
    this.wait = undefined;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
