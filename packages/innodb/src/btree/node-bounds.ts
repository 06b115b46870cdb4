/**
 * What makes a tree of spatial keys an R-tree: each node pointer ends in the bounds of the records below it.
 *
 * Bounds cover all of those records, delete-marked ones too, after every mini-transaction. So they are widened before
 * an insert, from the top down, and narrowed after a removal, from the bottom up. A crash may leave them too wide.
 */
import {
  BOUNDS_BYTES,
  boundsCover,
  boundsMeet,
  boundsShareEdge,
  emptyBounds,
  SPATIAL_KEY_BYTES,
  widenBounds,
} from '@handlerton/core/parts';
import type { Frame } from '../buffer/frame.ts';
import { firstRecord, levelOf, recordsOf, SUPREMUM } from '../page/index-page.ts';
import { nextRecord } from '../page/record-header.ts';
import type { Tuple } from '../record/tuple.ts';
import type { BTree, PointerSummary } from './btree.ts';

/** How far after its origin an entry has its own bounds. */
export const ENTRY_BOUNDS: number = SPATIAL_KEY_BYTES - BOUNDS_BYTES;

const LEAVES_TO_SAMPLE = 8;

export class NodeBounds implements PointerSummary {
  constructor(private readonly tree: BTree) {}

  admit(record: Tuple): void {
    const { mini } = this.tree;
    for (const [frame, pointer] of this.pathTo(record)) {
      const at = this.boundsAt(frame.bytes, pointer);
      if (boundsCover(frame.bytes, at, record.bytes, record.origin + ENTRY_BOUNDS)) continue;
      const wider = widenBounds(
        widenBounds(emptyBounds(), frame.bytes, at),
        record.bytes,
        record.origin + ENTRY_BOUNDS,
      );
      mini.writeBytes(frame, at, wider, 0, BOUNDS_BYTES);
    }
  }

  forget(key: Tuple): void {
    for (const [frame, pointer] of this.pathTo(key).reverse()) {
      if (!boundsShareEdge(frame.bytes, this.boundsAt(frame.bytes, pointer), key.bytes, key.origin + ENTRY_BOUNDS))
        return;
      this.renew(frame, pointer, this.tree.child(frame.bytes, pointer));
      this.tree.mini.commit();
    }
  }

  renew(parent: Frame, pointer: number, child: Frame): void {
    this.tree.mini.writeBytes(
      parent,
      this.boundsAt(parent.bytes, pointer),
      this.boundsOf(child.bytes),
      0,
      BOUNDS_BYTES,
    );
  }

  holdsFor(parent: Uint8Array, pointer: number, child: Uint8Array): boolean {
    return boundsCover(parent, this.boundsAt(parent, pointer), this.boundsOf(child), 0);
  }

  /** The numbers of the leaves whose bounds meet a window, in order: all of them, or those after the one with a key. */
  *leavesIn(window: Uint8Array, after?: Tuple, pageNumber: number = this.tree.home.root): Generator<number> {
    const { tree } = this;
    const { bytes } = tree.space.page(pageNumber);
    if (levelOf(bytes) === 0) {
      if (after === undefined) yield pageNumber;
      return;
    }
    const first = after ? tree.search(bytes, after, tree.keyFields, true) : firstRecord(bytes);
    for (let pointer = first; pointer !== SUPREMUM; pointer = nextRecord(bytes, pointer)) {
      if (!boundsMeet(bytes, this.boundsAt(bytes, pointer), window, 0)) continue;
      const [child, key] = [tree.childNumber(bytes, pointer), pointer === first ? after : undefined];
      if (levelOf(bytes) > 1) yield* this.leavesIn(window, key, child);
      else if (key === undefined) yield child;
    }
  }

  /** About how many entries meet a window. */
  estimate(window: Uint8Array): number {
    const leaves = [...this.leavesIn(window)];
    const taken = Math.min(leaves.length, LEAVES_TO_SAMPLE);
    let entries = 0;
    for (let index = 0; index < taken; index++) {
      const page = this.tree.space.glance(leaves[Math.floor(((index + 0.5) * leaves.length) / taken)]);
      for (let origin = firstRecord(page); origin !== SUPREMUM; origin = nextRecord(page, origin)) {
        if (boundsMeet(page, origin + ENTRY_BOUNDS, window, 0)) entries++;
      }
    }
    return taken === 0 ? 0 : (entries * leaves.length) / taken;
  }

  /** The node pointers on the way from the root to a key. */
  private pathTo(key: Tuple): [Frame, number][] {
    const { tree } = this;
    const path: [Frame, number][] = [];
    for (let frame = tree.space.page(tree.home.root); levelOf(frame.bytes) > 0; ) {
      const pointer = tree.search(frame.bytes, key, tree.keyFields, true);
      path.push([frame, pointer]);
      frame = tree.child(frame.bytes, pointer);
    }
    return path;
  }

  private boundsAt(page: Uint8Array, origin: number): number {
    return levelOf(page) === 0 ? origin + ENTRY_BOUNDS : this.tree.summaryAt(page, origin);
  }

  private boundsOf(page: Uint8Array): Uint8Array {
    const bounds = emptyBounds();
    for (const origin of recordsOf(page)) widenBounds(bounds, page, this.boundsAt(page, origin));
    return bounds;
  }
}
