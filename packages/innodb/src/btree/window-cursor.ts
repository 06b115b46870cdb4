import { boundsMeet } from '@handlerton/core/parts';
import type { Frame } from '../buffer/frame.ts';
import { firstRecord, INFIMUM, SUPREMUM } from '../page/index-page.ts';
import { Tuple } from '../record/tuple.ts';
import { NO_PAGE } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';
import { ENTRY_BOUNDS, NodeBounds } from './node-bounds.ts';
import { TreeCursor } from './tree-cursor.ts';

/** A forward cursor on an R-tree, which arrives only at the entries that meet a window, and reads only their leaves. */
export class WindowCursor extends TreeCursor {
  private readonly bounds: NodeBounds;

  constructor(
    tree: BTree,
    readonly window: Uint8Array,
  ) {
    super(tree, false);
    this.bounds = new NodeBounds(tree);
  }

  override step(): Frame | undefined {
    for (;;) {
      const frame = super.step();
      if (frame === undefined || this.origin === SUPREMUM) return frame;
      if (boundsMeet(frame.bytes, this.origin + ENTRY_BOUNDS, this.window, 0)) return frame;
    }
  }

  protected override enterEdge(): Frame {
    const [first] = this.bounds.leavesIn(this.window);
    return first === undefined
      ? this.enter(this.tree.edge(true), SUPREMUM)
      : this.enter(this.tree.page(first), INFIMUM);
  }

  protected override pageAfter(page: Uint8Array): number {
    const first = firstRecord(page);
    if (first === SUPREMUM) return super.pageAfter(page);
    const [next = NO_PAGE] = this.bounds.leavesIn(this.window, this.tree.copyKey(page, first, new Tuple()));
    return next;
  }
}
