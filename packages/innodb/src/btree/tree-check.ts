/**
 * Verifies a tree one leaf at a time, with the path down to it. The place is kept as a key, so the tree may change
 * between two leaves.
 */
import type { Frame } from '../buffer/frame.ts';
import {
  dataSizeOf,
  firstRecord,
  heapCountOf,
  INFIMUM,
  isUserRecord,
  levelOf,
  MAX_OWNED,
  recordCountOf,
  recordInSlot,
  recordsOf,
  SUPREMUM,
  slotCountOf,
} from '../page/index-page.ts';
import { heapNumberOf, isMinimum, nextRecord, ownedBy } from '../page/record-header.ts';
import { Tuple } from '../record/tuple.ts';
import { NO_PAGE, nextPageOf, PageType, pageTypeOf, previousPageOf } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';

/** Yields after each leaf, and returns the first fault. */
export function* checkTree(tree: BTree): Generator<void, string | undefined> {
  const checked: number[] = [];
  for (let low: Tuple | undefined; ; ) {
    tree.space.pool.makeRoomToRead();
    let frame = tree.space.page(tree.home.root);
    let high: Tuple | undefined;
    for (let level = levelOf(frame.bytes); ; level--) {
      const fault = checked[level] === frame.pageNumber && level > 0 ? undefined : faultOf(tree, frame, level, high);
      if (fault !== undefined) return `page ${frame.pageNumber} ${fault}`;
      checked[level] = frame.pageNumber;
      if (level === 0) break;
      const { bytes } = frame;
      const pointer = low ? tree.search(bytes, low, tree.keyFields, true) : firstRecord(bytes);
      if (!isUserRecord(pointer)) return `page ${frame.pageNumber} starts above its node pointer`;
      const next = nextRecord(bytes, pointer);
      if (next !== SUPREMUM) high = tree.copyKey(bytes, next, new Tuple());
      frame = tree.child(bytes, pointer);
      if (startsBelow(tree, frame.bytes, bytes, pointer))
        return `page ${frame.pageNumber} starts below its node pointer`;
      if (tree.summary?.holdsFor(bytes, pointer, frame.bytes) === false)
        return `page ${frame.pageNumber} reaches beyond the bounds in its node pointer`;
    }
    if (nextPageOf(frame.bytes) !== (high ? tree.leafFor(high).pageNumber : NO_PAGE)) {
      return `page ${frame.pageNumber} is linked to the wrong page`;
    }
    if (high === undefined) return undefined;
    low = high;
    yield;
  }
}

function startsBelow(tree: BTree, child: Uint8Array, parent: Uint8Array, pointer: number): boolean {
  if (isMinimum(parent, pointer) || firstRecord(child) === SUPREMUM) return false;
  return tree.layout.compare(tree.copyKey(parent, pointer, new Tuple()), tree.keyFields, child, firstRecord(child)) > 0;
}

function faultOf(
  tree: BTree,
  { bytes, pageNumber }: Frame,
  level: number,
  high: Tuple | undefined,
): string | undefined {
  if (pageTypeOf(bytes) !== PageType.index || levelOf(bytes) !== level) return `is not a page of level ${level}`;
  const next = nextPageOf(bytes);
  if (next !== NO_PAGE && previousPageOf(tree.space.page(next).bytes) !== pageNumber) return 'is not linked back to';
  return listFault(bytes) ?? recordFault(tree, bytes, high);
}

function listFault(page: Uint8Array): string | undefined {
  const heapNumbers = new Set<number>();
  let [slot, owned] = [0, 0];
  for (let origin = INFIMUM; ; origin = nextRecord(page, origin)) {
    const heapNumber = heapNumberOf(page, origin);
    if (origin >= page.length || heapNumber >= heapCountOf(page) || heapNumbers.has(heapNumber)) {
      return 'has a broken list of records';
    }
    heapNumbers.add(heapNumber);
    owned++;
    if (ownedBy(page, origin) > 0) {
      const sound = ownedBy(page, origin) === owned && owned <= MAX_OWNED && recordInSlot(page, slot++) === origin;
      if (!sound) return 'has a broken directory';
      owned = 0;
    }
    if (origin === SUPREMUM) break;
  }
  if (slot !== slotCountOf(page)) return 'has a broken directory';
  return heapNumbers.size - 2 === recordCountOf(page) ? undefined : 'has the wrong count of records';
}

function recordFault(tree: BTree, page: Uint8Array, high: Tuple | undefined): string | undefined {
  const { layout, keyFields } = tree;
  let size = 0;
  for (const origin of recordsOf(page)) {
    const record = tree.recordAt(page, origin);
    size += record.end - record.start;
    if (isMinimum(page, origin)) continue;
    const next = nextRecord(page, origin);
    const ordered =
      next === SUPREMUM
        ? high === undefined || layout.compare(high, keyFields, page, origin) > 0
        : layout.compare(record, keyFields, page, next) < 0;
    if (!ordered) return 'has records out of order';
  }
  return size === dataSizeOf(page) ? undefined : 'has records whose sizes do not add up';
}
