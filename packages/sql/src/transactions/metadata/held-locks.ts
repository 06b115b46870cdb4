import type { Session } from '@handlerton/core';
import { WAIT_STATES } from './lock-key.ts';
import { covers, isAmong } from './lock-modes.ts';
import type { Claim, LockOwner, MetadataLock, MetadataLocks, Waiter } from './metadata-locks.ts';

/** Locks that are released together. */
export class LockSet {
  readonly claims: Claim[] = [];

  constructor(readonly duration: 'STATEMENT' | 'TRANSACTION' | 'EXPLICIT') {}
}

/** In a deadlock an ordinary statement gives way first, then GET_LOCK, and DDL or LOCK TABLES last. */
const WEIGHTS = { routine: 0, named: 50, definition: Number.MAX_SAFE_INTEGER };

/** The metadata locks of one connection. */
export class HeldLocks implements LockOwner {
  readonly statement: LockSet = new LockSet('STATEMENT');
  readonly transaction: LockSet = new LockSet('TRANSACTION');
  /** Those of LOCK TABLES. */
  readonly lockedTables: LockSet = new LockSet('EXPLICIT');
  /** Those of FLUSH TABLES WITH READ LOCK. */
  readonly globalRead: LockSet = new LockSet('EXPLICIT');
  /** Those of GET_LOCK. */
  readonly named: LockSet = new LockSet('EXPLICIT');
  readonly sets: readonly LockSet[] = [
    this.statement,
    this.transaction,
    this.lockedTables,
    this.globalRead,
    this.named,
  ];
  /** What the connection is waiting for. */
  pending: { readonly claim: Claim; readonly set: LockSet } | undefined;

  constructor(
    readonly session: Session,
    private readonly locks: MetadataLocks,
  ) {
    locks.owners.add(this);
  }

  /** Takes a lock into a set. The wait is at most `lock_wait_timeout`, unless another limit is given. */
  acquire(claim: Claim, set: LockSet, timeoutSeconds?: number): Promise<void> | undefined {
    const lock = this.locks.lockOf(claim);
    if (isCoveredBy(set, claim)) return undefined;
    // What the connection already holds, it gets again even past those who wait.
    if (!this.locks.isGrantable(lock, claim.mode, this) && !this.#isCovered(claim)) {
      return this.#wait(lock, claim, set, timeoutSeconds ?? Number(this.session.variable('lock_wait_timeout')));
    }
    lock.add(claim.mode);
    set.claims.push(claim);
    return undefined;
  }

  /** Takes a lock only if that needs no wait, and this connection has none on the same object. */
  acquireIfUnused(claim: Claim, set: LockSet): boolean {
    const known = this.locks.find(claim.key);
    const isHeld = this.sets.some(({ claims }) => claims.some((held) => held.lock === known));
    if (known && (isHeld || !this.locks.isGrantable(known, claim.mode, this))) return false;
    this.acquire(claim, set);
    return true;
  }

  /** Takes locks one after another. On a failure, those already taken stay in the set. */
  acquireAll(claims: readonly Claim[], set: LockSet): Promise<void> | undefined {
    for (let index = 0; index < claims.length; index++) {
      const waiting = this.acquire(claims[index], set);
      if (waiting) return waiting.then(() => this.acquireAll(claims.slice(index + 1), set));
    }
    return undefined;
  }

  releaseAll({ claims }: LockSet): void {
    for (let claim = claims.pop(); claim; claim = claims.pop()) this.locks.release(claim);
  }

  releaseWhere({ claims }: LockSet, test: (claim: Claim) => boolean): void {
    for (const claim of claims.filter(test)) {
      claims.splice(claims.indexOf(claim), 1);
      this.locks.release(claim);
    }
  }

  holdsAny(lock: MetadataLock, modes: number): boolean {
    return this.sets.some(({ claims }) => claims.some((claim) => claim.lock === lock && isAmong(claim.mode, modes)));
  }

  close(): void {
    for (const set of this.sets) this.releaseAll(set);
    this.locks.owners.delete(this);
  }

  #isCovered(claim: Claim): boolean {
    return this.sets.some((set) => isCoveredBy(set, claim));
  }

  #wait(lock: MetadataLock, claim: Claim, set: LockSet, timeoutSeconds: number): Promise<void> {
    let endWait: (() => void) | undefined;
    const waiter: Waiter = {
      owner: this,
      claim,
      onGranted: () => {
        this.pending = undefined;
        lock.add(claim.mode);
        set.claims.push(claim);
        endWait?.();
      },
    };
    lock.waiters.push(waiter);
    this.pending = { claim, set };
    const wait = this.session.wait({
      state: WAIT_STATES[claim.key.type],
      timeoutSeconds,
      blockers: () => (this.pending ? this.locks.blockers(lock, claim.mode, this) : []),
      weight: () => weightOf(claim),
      withdraw: () => {
        if (!this.pending) return;
        this.pending = undefined;
        this.locks.withdraw(lock, waiter);
      },
    });
    endWait = () => wait.granted();
    // Breaking a deadlock may have cleared the way before `wait` returned.
    if (!this.pending) wait.granted();
    return wait.promise;
  }
}

function isCoveredBy({ claims }: LockSet, { lock, mode }: Claim): boolean {
  for (const held of claims) if (held.lock === lock && covers(held.mode, mode)) return true;
  return false;
}

function weightOf({ key, mode }: Claim): number {
  if (key.type === 'USER LEVEL LOCK') return WEIGHTS.named;
  return mode.routine && key.type !== 'GLOBAL' ? WEIGHTS.routine : WEIGHTS.definition;
}
