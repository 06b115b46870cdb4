/**
 * A place among the leaves of a tree, which survives any change to the tree.
 *
 * While its page is undisturbed, a step is one pointer. The cursor watches the page, and only when it is told that the
 * page is about to change does it copy its record's key, to search for it at the next step.
 */
import type { Frame, PageWatcher } from '../buffer/frame.ts';
import { INFIMUM, isUserRecord, previousRecord, SUPREMUM } from '../page/index-page.ts';
import { nextRecord } from '../page/record-header.ts';
import { Tuple } from '../record/tuple.ts';
import { NO_PAGE, nextPageOf, previousPageOf } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';

export class TreeCursor implements PageWatcher {
  /** The record that the last step arrived at. */
  origin = 0;
  private frame: Frame | undefined = undefined;
  private savedKey: Tuple | undefined = undefined;
  /** The next step is to arrive at the same record, if it is still there. */
  private repeats = false;

  constructor(
    readonly tree: BTree,
    public reverse: boolean,
  ) {}

  /**
   * Moves to just before the first record that is not before the key, in its own direction, or without a key to just
   * before all. Returns that page. The first step must follow before anything else uses the pool.
   */
  open(key: Tuple | undefined, inclusive: boolean): Frame {
    const { tree, reverse } = this;
    this.close();
    if (tree.space.pool.overfull) tree.space.pool.makeRoomToRead();
    if (key === undefined) return this.enterEdge();
    const afterEqual = inclusive === reverse;
    const frame = tree.descend(key, key.count, afterEqual);
    const origin = tree.search(frame.bytes, key, key.count, afterEqual);
    return this.enter(frame, reverse ? nextRecord(frame.bytes, origin) : origin);
  }

  /** Moves to the next record, and returns its page, or undefined at the end. It stops at each supremum too. */
  step(): Frame | undefined {
    const { frame, origin } = this;
    if (frame === undefined || this.repeats || this.reverse || origin === SUPREMUM) return this.stepSlowly();
    this.origin = nextRecord(frame.bytes, origin);
    return frame;
  }

  /** Lets the pool evict, which is due whenever other pages have been read since the last step. */
  relax(): void {
    const { pool } = this.tree.space;
    if (pool.overfull && isUserRecord(this.origin)) pool.makeRoomToRead();
  }

  /** Makes the next step arrive at the present record again. */
  repeat(): void {
    this.repeats = true;
  }

  /** The page of the present record, found again if need be, or undefined if the record has gone. */
  current(): Frame | undefined {
    const { tree, savedKey } = this;
    if (this.frame !== undefined || savedKey === undefined) return this.frame;
    const frame = tree.leafFor(savedKey);
    const origin = tree.find(frame.bytes, savedKey);
    return origin === 0 ? undefined : this.enter(frame, origin);
  }

  leavePage(): void {
    const { frame, origin } = this;
    this.frame = undefined;
    if (frame === undefined || !isUserRecord(origin)) return;
    this.savedKey = this.tree.copyKey(frame.bytes, origin, this.savedKey ?? new Tuple());
  }

  close(): void {
    this.frame?.unwatch(this);
    this.frame = undefined;
    this.repeats = false;
  }

  protected enterEdge(): Frame {
    return this.enter(this.tree.edge(this.reverse), this.reverse ? SUPREMUM : INFIMUM);
  }

  protected pageAfter(page: Uint8Array): number {
    return nextPageOf(page);
  }

  private stepSlowly(): Frame | undefined {
    const { repeats } = this;
    this.repeats = false;
    if (this.frame !== undefined && repeats) return this.frame;
    const frame = this.frame ?? this.open(this.savedKey, repeats);
    const { bytes } = frame;
    if (this.reverse) {
      this.origin = previousRecord(bytes, this.origin);
      return this.origin === INFIMUM ? this.turnPage(previousPageOf(bytes), SUPREMUM) : frame;
    }
    const next = this.origin === SUPREMUM ? this.turnPage(this.pageAfter(bytes), INFIMUM) : frame;
    if (next !== undefined) this.origin = nextRecord(next.bytes, this.origin);
    return next;
  }

  private turnPage(pageNumber: number, origin: number): Frame | undefined {
    const { space } = this.tree;
    this.close();
    if (pageNumber === NO_PAGE) return undefined;
    space.pool.makeRoomToRead();
    return this.enter(this.tree.page(pageNumber), origin);
  }

  protected enter(frame: Frame, origin: number): Frame {
    frame.watch(this);
    this.frame = frame;
    this.origin = origin;
    return frame;
  }
}
