import type { Awaitable } from '@handlerton/core';
import { DEADLOCK, hasNumber, LOCK_WAIT_TIMEOUT, namedLockDeadlock } from '../errors/transactions.ts';
import type { NamedLocks } from '../expressions/environment.ts';
import type { HeldLocks } from './metadata/held-locks.ts';
import { namedLockKey } from './metadata/lock-key.ts';
import { EXCLUSIVE } from './metadata/lock-modes.ts';
import { Claim, type MetadataLocks } from './metadata/metadata-locks.ts';

/** GET_LOCK and its family: exclusive metadata locks on any name, which a connection may take more than once. */
export class HeldNamedLocks implements NamedLocks {
  /** How many times each lock is held, by the id of its key. */
  readonly #depths = new Map<string, number>();

  constructor(
    private readonly held: HeldLocks,
    private readonly locks: MetadataLocks,
  ) {}

  /** A negative timeout is no limit. */
  acquire(name: string, timeoutSeconds: number): Awaitable<boolean> {
    const claim = new Claim(namedLockKey(name), EXCLUSIVE);
    if (timeoutSeconds === 0 && !this.locks.isGrantable(this.locks.lockOf(claim), EXCLUSIVE, this.held)) return false;
    const taken = (): boolean => {
      this.#depths.set(claim.key.id, (this.#depths.get(claim.key.id) ?? 0) + 1);
      return true;
    };
    const waiting = this.held.acquire(claim, this.held.named, timeoutSeconds < 0 ? Infinity : timeoutSeconds);
    if (!waiting) return taken();
    return waiting.then(taken, (error) => {
      if (hasNumber(error, LOCK_WAIT_TIMEOUT)) return false;
      throw hasNumber(error, DEADLOCK) ? namedLockDeadlock(name) : error;
    });
  }

  release(name: string): boolean | undefined {
    const { id } = namedLockKey(name);
    const depth = this.#depths.get(id);
    if (depth === undefined) return this.holder(name) === undefined ? undefined : false;
    if (depth > 1) {
      this.#depths.set(id, depth - 1);
    } else {
      this.#depths.delete(id);
      this.held.releaseWhere(this.held.named, (claim) => claim.key.id === id);
    }
    return true;
  }

  releaseAll(): number {
    const count = [...this.#depths.values()].reduce((sum, depth) => sum + depth, 0);
    this.#depths.clear();
    this.held.releaseAll(this.held.named);
    return count;
  }

  holder(name: string): number | undefined {
    const lock = this.locks.find(namedLockKey(name));
    return lock && [...this.locks.owners].find((owner) => owner.holdsAny(lock, lock.heldModes))?.session.id;
  }
}
