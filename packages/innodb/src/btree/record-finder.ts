import type { AdaptiveHash } from '../buffer/adaptive-hash.ts';
import { hashOf } from '../buffer/adaptive-hash.ts';
import type { Frame } from '../buffer/frame.ts';
import type { Tuple } from '../record/tuple.ts';
import type { BTree } from './btree.ts';

/** Finds a record of one tree by its whole key: where a cursor last stood, through the adaptive hash, or by a descent. */
export class RecordFinder {
  /** The origin of the record that was found. */
  origin = 0;
  private readonly hash: AdaptiveHash;
  private readonly serial: number;
  private recent: Frame | undefined = undefined;
  private recentVersion = 0;
  private recentOrigin = 0;

  constructor(private readonly tree: BTree) {
    this.hash = tree.space.store.hash;
    this.serial = this.hash.enrol();
  }

  /** Notes a record that is likely to be changed next. */
  remember(frame: Frame, origin: number): void {
    this.recent = frame;
    this.recentVersion = frame.version;
    this.recentOrigin = origin;
  }

  /** As `find`, for a record that a locking read has given. */
  findAgain(key: Tuple): Frame | undefined {
    const { recent, tree } = this;
    this.origin = this.recentOrigin;
    const valid = recent !== undefined && recent.version === this.recentVersion;
    return valid && tree.isAt(recent.bytes, this.origin, key, tree.keyFields) ? recent : this.find(key);
  }

  /** The record's page, or undefined if there is no such record. */
  find(key: Tuple): Frame | undefined {
    const { hash, tree, serial } = this;
    if (!hash.enabled) return this.descend(key);
    const code = hashOf(serial, key.bytes, key.origin, key.end);
    const guessed = hash.guess(serial, code);
    if (guessed !== undefined && tree.isAt(guessed.bytes, hash.origin, key, tree.keyFields)) {
      hash.counters.hits++;
      tree.space.pool.touch(guessed);
      this.origin = hash.origin;
      return guessed;
    }
    hash.counters.misses++;
    const frame = this.descend(key);
    if (frame !== undefined) hash.learn(serial, code, frame, this.origin);
    return frame;
  }

  private descend(key: Tuple): Frame | undefined {
    const frame = this.tree.leafFor(key);
    this.origin = this.tree.find(frame.bytes, key);
    return this.origin === 0 ? undefined : frame;
  }
}
