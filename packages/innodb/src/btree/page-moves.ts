/** Moving records within and between the pages of a tree, and their locks after them. */
import { writeUint32 } from '@handlerton/core/parts';
import type { Frame } from '../buffer/frame.ts';
import type { LockPlace } from '../lock/index-locks.ts';
import {
  firstFreeOf,
  heapCountOf,
  maxTransactionIdOf,
  previousRecord,
  recordsOf,
  roomAfterRepack,
  roomInHeap,
  SUPREMUM,
  SUPREMUM_HEAP_NUMBER,
} from '../page/index-page.ts';
import { insertOnPage, raiseMaxTransactionId, repackPage } from '../page/page-changes.ts';
import { heapNumberOf, nextRecord, type RecordSpan } from '../page/record-header.ts';
import { CHILD_PAGE_SIZE } from '../record/field.ts';
import { Tuple } from '../record/tuple.ts';
import type { BTree } from './btree.ts';

/**
 * Where the records of a page have gone. It is filled in while pages change, and applied to the locks only when the
 * change can no longer fail. A record that is not noted has stayed as it was.
 */
export class Relocation {
  private readonly places = new Map<number, LockPlace>();
  private readonly needed: boolean;

  constructor(
    private readonly tree: BTree,
    private readonly pageNumber: number,
  ) {
    this.needed = tree.locks.anyOn(pageNumber);
  }

  note(heapNumber: number, pageNumber: number, newHeapNumber: number): void {
    if (this.needed) this.places.set(heapNumber, [pageNumber, newHeapNumber]);
  }

  /** @param supremumPage The page whose supremum now ends the gap that this page's did. */
  apply(supremumPage: number): void {
    if (!this.needed) return;
    this.note(SUPREMUM_HEAP_NUMBER, supremumPage, SUPREMUM_HEAP_NUMBER);
    this.tree.locks.relocate(
      this.pageNumber,
      (heapNumber) => this.places.get(heapNumber) ?? [this.pageNumber, heapNumber],
    );
  }
}

/** Repacks a page with only the records `kept`, which are its first. */
export function keepRecords(tree: BTree, frame: Frame, kept: readonly number[], relocation: Relocation): void {
  const { bytes, pageNumber } = frame;
  const sizes: number[] = [];
  for (const [index, origin] of kept.entries()) {
    const { start, end } = tree.recordAt(bytes, origin);
    sizes.push(origin - start, end - start);
    relocation.note(heapNumberOf(bytes, origin), pageNumber, index + 2);
  }
  repackPage(tree.mini, frame, sizes);
}

/** Copies records of one page to the end of another, whose heap has room for them. */
export function appendRecords(
  tree: BTree,
  from: Frame,
  origins: readonly number[],
  to: Frame,
  relocation: Relocation,
): void {
  let previous = previousRecord(to.bytes, SUPREMUM);
  for (const origin of origins) {
    relocation.note(heapNumberOf(from.bytes, origin), to.pageNumber, heapCountOf(to.bytes));
    previous = insertOnPage(tree.mini, to, previous, tree.recordAt(from.bytes, origin), 0);
  }
  raiseMaxTransactionId(tree.mini, to, maxTransactionIdOf(from.bytes));
}

/** Squeezes the garbage out of a page. Returns the new origin of the record at `origin`. */
export function reorganize(tree: BTree, frame: Frame, origin: number): number {
  const relocation = new Relocation(tree, frame.pageNumber);
  const records = recordsOf(frame.bytes);
  keepRecords(tree, frame, records, relocation);
  relocation.apply(frame.pageNumber);
  const index = records.indexOf(origin);
  return index < 0 ? origin : recordsOf(frame.bytes)[index];
}

/** Whether `placeRecord` would find room. */
export function hasRoom(page: Uint8Array, record: RecordSpan): boolean {
  return record.end - record.start <= roomAfterRepack(page, 1);
}

/** Puts a record on a page that has room: in a freed place, at the top of the heap, or after reorganizing. */
export function placeRecord(tree: BTree, frame: Frame, previous: number, record: RecordSpan): number {
  const { bytes } = frame;
  const size = record.end - record.start;
  const free = firstFreeOf(bytes);
  if (free !== 0) {
    const freed = tree.recordAt(bytes, free);
    if (size <= freed.end - freed.start) return insertOnPage(tree.mini, frame, previous, record, free - freed.start);
  }
  return insertOnPage(
    tree.mini,
    frame,
    size <= roomInHeap(bytes, 1) ? previous : reorganize(tree, frame, previous),
    record,
    0,
  );
}

/** A node pointer with the key of `key`. */
export function nodePointer(tree: BTree, key: Tuple, child: number): Tuple {
  const pointer = new Tuple().copy(key, tree.keyFields, tree.pointerLayout.headroom);
  pointer.addBlank(CHILD_PAGE_SIZE);
  if (tree.summaryBytes > 0) pointer.addBlank(tree.summaryBytes);
  setChild(tree, pointer, child);
  return tree.pointerLayout.finish(pointer);
}

export function setChild(tree: BTree, pointer: Tuple, child: number): void {
  writeUint32(pointer.bytes, pointer.starts[tree.keyFields], child);
}

/** The lock place of the record after `origin`. */
export function placeAfter({ bytes, pageNumber }: Frame, origin: number): LockPlace {
  return [pageNumber, heapNumberOf(bytes, nextRecord(bytes, origin))];
}
