/**
 * Where records that were looked up lately are in the pool, so that the next look-up of the same key needs no descent.
 *
 * It is a cache with one entry for each hash. Nothing ever has to be taken out: an entry names a version of a frame,
 * and is void once that frame's records have moved or left the pool. The caller compares the key of what it is given.
 */

import type { BufferPool } from './buffer-pool.ts';
import type { Frame } from './frame.ts';

const Entry = { tree: 0, slot: 1, version: 2, origin: 3, size: 4 } as const;
const FIRST_ENTRIES = 1024;
/** It grows while it misses, up to this share of the pool's size. */
const LARGEST_SHARE = 1 / 16;

export class AdaptiveHash {
  readonly counters: { hits: number; misses: number } = { hits: 0, misses: 0 };
  enabled = false;
  /** The origin of the record that `guess` gave. */
  origin = 0;
  private entries = new Int32Array(Entry.size);
  private missesAtGrowth = FIRST_ENTRIES / 2;
  private trees = 0;

  constructor(private readonly pool: BufferPool) {}

  get size(): number {
    return this.entries.length / Entry.size;
  }

  /** A number that tells one tree's entries from all others. */
  enrol(): number {
    return ++this.trees;
  }

  /** The page of a record of the tree whose key had this hash. */
  guess(tree: number, hash: number): Frame | undefined {
    const { entries } = this;
    const at = (hash * Entry.size) & (entries.length - 1);
    if (entries[at + Entry.tree] !== tree) return undefined;
    const frame = this.pool.frameIn(entries[at + Entry.slot]);
    this.origin = entries[at + Entry.origin];
    return frame.version === entries[at + Entry.version] ? frame : undefined;
  }

  learn(tree: number, hash: number, frame: Frame, origin: number): void {
    if (this.counters.misses >= this.missesAtGrowth) this.grow();
    const { entries } = this;
    const at = (hash * Entry.size) & (entries.length - 1);
    entries[at + Entry.tree] = tree;
    entries[at + Entry.slot] = frame.slot;
    entries[at + Entry.version] = frame.version;
    entries[at + Entry.origin] = origin;
  }

  private grow(): void {
    const size = Math.max(FIRST_ENTRIES, 2 * this.size);
    const bytes = size * Entry.size * Int32Array.BYTES_PER_ELEMENT;
    if (bytes <= this.pool.capacity * this.pool.pageSize * LARGEST_SHARE)
      this.entries = new Int32Array(size * Entry.size);
    this.missesAtGrowth = this.counters.misses + size;
  }
}

/** Consecutive integers get consecutive hashes, so that a dense range of keys has no collisions. */
export function hashOf(tree: number, bytes: Uint8Array, start: number, end: number): number {
  let hash = tree;
  let at = start;
  for (; at < end - 2; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[at], 0x9e3779b1);
  for (let shift = 8; at < end; at++, shift = 0) hash += bytes[at] << shift;
  return hash & 0x7ffffff;
}
