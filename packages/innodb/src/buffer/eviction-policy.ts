import { type Token, token } from '@handlerton/core';

/**
 * Decides which pages leave the buffer pool. A page is known by its slot, a small number that is used again once the
 * page has been removed.
 *
 * @example
 * const slots = new Set<number>();
 * const firstInFirstOut: EvictionPolicy = {
 *   added: (slot) => void slots.add(slot),
 *   accessed() {},
 *   removed: (slot) => void slots.delete(slot),
 *   victims: () => slots,
 * };
 */
export interface EvictionPolicy {
  added(slot: number): void;
  /** Called for each use of a page in the pool, so it must be quick. */
  accessed(slot: number): void;
  removed(slot: number): void;
  /** Every slot, starting with the one that is best evicted. The pool reads as many as it needs before it removes any. */
  victims(): Iterable<number>;
}

/**
 * The buffer pool's eviction policy. A plugin that comes after `innodb()` can provide its own.
 *
 * @example
 * const plugin = { name: 'fifo', provides: [{ token: EVICTION_POLICY, create: () => firstInFirstOut }] };
 */
export const EVICTION_POLICY: Token<EvictionPolicy> = token('innodb.eviction-policy');
