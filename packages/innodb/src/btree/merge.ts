/**
 * Joining pages that have become sparse. The right page always moves into the left, and both must have the same
 * parent, so a page's first node pointer is never removed and no key higher up has to change.
 */
import type { Frame } from '../buffer/frame.ts';
import {
  dataSizeOf,
  firstRecord,
  INFIMUM,
  IndexHeader,
  isUserRecord,
  levelOf,
  previousRecord,
  recordCountOf,
  recordsOf,
  roomAfterRepack,
  roomInHeap,
  SUPREMUM,
  SUPREMUM_HEAP_NUMBER,
} from '../page/index-page.ts';
import { removeFromPage } from '../page/page-changes.ts';
import { nextRecord } from '../page/record-header.ts';
import type { Tuple } from '../record/tuple.ts';
import { NEXT_PAGE, NO_PAGE, nextPageOf, PREVIOUS_PAGE, previousPageOf } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';
import { appendRecords, keepRecords, placeAfter, Relocation, reorganize } from './page-moves.ts';

/** A merged page keeps this share free, or the next insert would split it again. */
const SLACK = 1 / 16;

/** Merges a page if it is sparse and can be, and then its parent likewise. `key` is one that belongs on the page. */
export function mergeIfSparse(tree: BTree, frame: Frame, key: Tuple): void {
  const { bytes } = frame;
  if (frame.pageNumber === tree.home.root) {
    while (levelOf(bytes) > 0 && recordCountOf(bytes) === 1) lowerRoot(tree, frame);
    return;
  }
  if (dataSizeOf(bytes) >= bytes.length * tree.mergeThreshold) return;
  const [previous, next] = [previousPageOf(bytes), nextPageOf(bytes)];
  const fitsLeft = previous !== NO_PAGE && fitTogether(tree.page(previous).bytes, bytes);
  const fitsRight = next !== NO_PAGE && fitTogether(bytes, tree.page(next).bytes);
  if (!fitsLeft && !fitsRight) return;

  const parent = tree.descend(key, tree.keyFields, true, levelOf(bytes) + 1);
  const pointer = tree.search(parent.bytes, key, tree.keyFields, true);
  const nextPointer = nextRecord(parent.bytes, pointer);
  if (fitsLeft && pointer !== firstRecord(parent.bytes)) join(tree, tree.space.page(previous), frame, parent, pointer);
  else if (fitsRight && isUserRecord(nextPointer)) join(tree, frame, tree.space.page(next), parent, nextPointer);
  mergeIfSparse(tree, parent, key);
}

function fitTogether(left: Uint8Array, right: Uint8Array): boolean {
  if (recordCountOf(left) === 0 || recordCountOf(right) === 0) return true;
  return dataSizeOf(right) + left.length * SLACK <= roomAfterRepack(left, recordCountOf(right));
}

/** @param pointer The parent's pointer to `right`. */
function join(tree: BTree, left: Frame, right: Frame, parent: Frame, pointer: number): void {
  const { mini, space, locks } = tree;
  if (dataSizeOf(right.bytes) > roomInHeap(left.bytes, recordCountOf(right.bytes))) {
    reorganize(tree, left, INFIMUM);
    mini.commit();
  }
  const lastOfLeft = previousRecord(left.bytes, SUPREMUM);
  const relocation = new Relocation(tree, right.pageNumber);
  mini.atomically(() => {
    appendRecords(tree, right, recordsOf(right.bytes), left, relocation);
    const next = nextPageOf(right.bytes);
    mini.write32(left, NEXT_PAGE, next);
    if (next !== NO_PAGE) mini.write32(space.page(next), PREVIOUS_PAGE, left.pageNumber);
    tree.summary?.renew(parent, previousRecord(parent.bytes, pointer), left);
    const { start, end } = tree.recordAt(parent.bytes, pointer);
    removeFromPage(mini, parent, pointer, end - start);
    tree.dropPage(right);
  });
  const heir = placeAfter(left, lastOfLeft);
  if (heir[1] !== SUPREMUM_HEAP_NUMBER) locks.bequeath([left.pageNumber, SUPREMUM_HEAP_NUMBER], heir);
  relocation.apply(left.pageNumber);
}

/** Moves the records of the root's only child up into the root. */
function lowerRoot(tree: BTree, root: Frame): void {
  const child = tree.child(root.bytes, firstRecord(root.bytes));
  const relocation = new Relocation(tree, child.pageNumber);
  tree.mini.atomically(() => {
    keepRecords(tree, root, [], relocation);
    tree.mini.write16(root, IndexHeader.level, levelOf(child.bytes));
    appendRecords(tree, child, recordsOf(child.bytes), root, relocation);
    tree.dropPage(child);
  });
  relocation.apply(root.pageNumber);
}
