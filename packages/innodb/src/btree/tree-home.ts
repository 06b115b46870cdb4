import { Segment } from '../allocation/segment.ts';
import type { SpaceAllocator } from '../allocation/space-allocator.ts';
import { IndexHeader } from '../page/index-page.ts';
import { addressOf } from '../tablespace/file-page.ts';
import { createIndexPage, type TreeHome } from './btree.ts';

/** A segment header is the space's id, and then the inode's address. */
const INODE = 4;

/** Makes an empty tree and its two segments, within `atomically`. Returns the number of its root. */
export function createTree(allocator: SpaceAllocator, indexId: number): number {
  const { space } = allocator;
  const [branches, leaves] = [Segment.create(allocator), Segment.create(allocator)];
  const { pageNumber } = createIndexPage(space, branches.takePage(), indexId, 0);
  for (const [header, segment] of [
    [IndexHeader.leafSegment, leaves],
    [IndexHeader.branchSegment, branches],
  ] as const) {
    space.write32(addressOf(pageNumber, header), space.file.id);
    space.write48(addressOf(pageNumber, header + INODE), segment.inode);
  }
  return pageNumber;
}

export function openTree(allocator: SpaceAllocator, tableId: number, indexId: number, root: number): TreeHome {
  const { space } = allocator;
  const segmentAt = (header: number): Segment => new Segment(allocator, space.read48(addressOf(root, header + INODE)));
  return {
    space,
    tableId,
    indexId,
    root,
    leaves: segmentAt(IndexHeader.leafSegment),
    branches: segmentAt(IndexHeader.branchSegment),
  };
}

/**
 * Frees a tree's pages. The root goes last, in one mini-transaction with `forget`, so that after a crash the work can
 * be taken up again.
 */
export function dropTree({ space, leaves, branches }: TreeHome, forget: () => void): void {
  for (const segment of [leaves, branches]) {
    do space.store.prepareChange();
    while (space.mini.atomically(() => segment.releaseExtent()));
  }
  space.mini.atomically(() => {
    leaves.drop();
    branches.drop();
    forget();
  });
}
