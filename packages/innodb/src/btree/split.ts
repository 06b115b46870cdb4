/**
 * Making room in a tree. Each step is one mini-transaction that leaves a sound tree and inserts nothing. The caller
 * searches again, and asks for another step until its record fits.
 */
import type { Frame } from '../buffer/frame.ts';
import {
  dataSizeOf,
  firstRecord,
  INFIMUM,
  IndexHeader,
  lastInsertOf,
  levelOf,
  recordsOf,
  SUPREMUM_HEAP_NUMBER,
} from '../page/index-page.ts';
import { insertOnPage } from '../page/page-changes.ts';
import { nextRecord, setMinimum } from '../page/record-header.ts';
import type { Tuple } from '../record/tuple.ts';
import { NEXT_PAGE, NO_PAGE, nextPageOf, PREVIOUS_PAGE } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';
import {
  appendRecords,
  hasRoom,
  keepRecords,
  nodePointer,
  placeAfter,
  placeRecord,
  Relocation,
  setChild,
} from './page-moves.ts';

/**
 * Takes one step towards room on a page for a record with this key.
 *
 * @param previous The record after which it will go, or undefined if it replaces one.
 */
export function makeRoom(tree: BTree, frame: Frame, key: Tuple, previous: number | undefined): void {
  tree.appendHint = undefined;
  if (frame.pageNumber === tree.home.root) {
    raiseRoot(tree, frame);
    return;
  }
  const { bytes } = frame;
  const records = recordsOf(bytes);
  const kept = splitPoint(tree, bytes, records, previous);
  const pointer = nodePointer(tree, kept < records.length ? tree.recordAt(bytes, records[kept]) : key, NO_PAGE);
  const parent = tree.descend(pointer, tree.keyFields, true, levelOf(bytes) + 1);
  const ownPointer = tree.search(parent.bytes, pointer, tree.keyFields, true);
  if (!hasRoom(parent.bytes, pointer)) {
    makeRoom(tree, parent, pointer, ownPointer);
    return;
  }
  const relocation = new Relocation(tree, frame.pageNumber);
  const right = tree.mini.atomically(() => {
    const right = addPageAfter(tree, frame);
    appendRecords(tree, frame, records.slice(kept), right, relocation);
    if (kept < records.length) keepRecords(tree, frame, records.slice(0, kept), relocation);
    setChild(tree, pointer, right.pageNumber);
    tree.summary?.renew(parent, ownPointer, frame);
    const placed = placeRecord(tree, parent, ownPointer, pointer);
    tree.summary?.renew(parent, placed, right);
    return right;
  });
  relocation.apply(right.pageNumber);
  tree.locks.inheritGap(placeAfter(right, INFIMUM), [frame.pageNumber, SUPREMUM_HEAP_NUMBER]);
}

/** How many records stay on the left. A series of inserts is cut where it is, so that it leaves full pages behind. */
function splitPoint(tree: BTree, page: Uint8Array, records: readonly number[], previous: number | undefined): number {
  const lastInsert = lastInsertOf(page);
  if (previous !== undefined && (lastInsert === previous || lastInsert === nextRecord(page, previous))) {
    // Only a leaf may start out empty.
    const most = levelOf(page) === 0 ? records.length : records.length - 1;
    return Math.max(1, Math.min(records.indexOf(previous) + 1, most));
  }
  let kept = 0;
  for (let left = dataSizeOf(page) / 2; left > 0 && kept < records.length - 1; kept++) {
    const { start, end } = tree.recordAt(page, records[kept]);
    left -= end - start;
  }
  return kept;
}

function addPageAfter(tree: BTree, left: Frame): Frame {
  const { mini, space } = tree;
  const next = nextPageOf(left.bytes);
  const right = tree.addPage(levelOf(left.bytes));
  mini.write32(right, PREVIOUS_PAGE, left.pageNumber);
  mini.write32(left, NEXT_PAGE, right.pageNumber);
  if (next !== NO_PAGE) {
    mini.write32(right, NEXT_PAGE, next);
    mini.write32(space.page(next), PREVIOUS_PAGE, right.pageNumber);
  }
  return right;
}

/** Moves the root's records to a new page, which becomes its only child. */
function raiseRoot(tree: BTree, root: Frame): void {
  const { mini } = tree;
  const level = levelOf(root.bytes);
  const relocation = new Relocation(tree, root.pageNumber);
  const child = mini.atomically(() => {
    const child = tree.addPage(level);
    appendRecords(tree, root, recordsOf(root.bytes), child, relocation);
    keepRecords(tree, root, [], relocation);
    mini.write16(root, IndexHeader.level, level + 1);
    const pointer = nodePointer(tree, tree.recordAt(child.bytes, firstRecord(child.bytes)), child.pageNumber);
    setMinimum(pointer.bytes, pointer.origin);
    const placed = insertOnPage(mini, root, INFIMUM, pointer, 0);
    tree.summary?.renew(root, placed, child);
    return child;
  });
  relocation.apply(child.pageNumber);
}
