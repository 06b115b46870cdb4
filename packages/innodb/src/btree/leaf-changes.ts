/** Inserting, replacing and removing the records of a tree's leaves. Each function ends its mini-transaction. */
import type { Frame } from '../buffer/frame.ts';
import {
  INFIMUM_HEAP_NUMBER,
  lastInsertOf,
  previousRecord,
  recordCountOf,
  roomAfterRepack,
  roomInHeap,
  SUPREMUM,
} from '../page/index-page.ts';
import { markOnPage, raiseMaxTransactionId, removeFromPage } from '../page/page-changes.ts';
import { heapNumberOf, isDeleted, nextRecord, RECORD_HEADER_SIZE } from '../page/record-header.ts';
import { compareRuns } from '../record/record-layout.ts';
import type { Tuple } from '../record/tuple.ts';
import { NO_PAGE, nextPageOf } from '../tablespace/file-page.ts';
import type { BTree } from './btree.ts';
import { mergeIfSparse } from './merge.ts';
import { placeAfter, placeRecord } from './page-moves.ts';
import { makeRoom } from './split.ts';

/** A page is not reorganized to gain less than this share of it, since it would soon need it again. */
const WORTH_REORGANIZING = 1 / 32;

/** The leaf on which a new record belongs. Ascending keys need no search. */
export function leafForInsert(tree: BTree, record: Tuple): Frame {
  const hint = tree.appendHint;
  if (hint?.resident && followsLastInsert(tree, hint.bytes, record)) return hint;
  tree.appendHint = undefined;
  return tree.leafFor(record);
}

/** The last record of the leaf from `leafForInsert` that is not after the new one. */
export function placeForInsert(tree: BTree, frame: Frame, record: Tuple): number {
  return frame === tree.appendHint ? lastInsertOf(frame.bytes) : tree.search(frame.bytes, record, tree.keyFields, true);
}

/** @param writer On a secondary index, the id of the transaction. Otherwise 0. */
export function insertIntoLeaf(tree: BTree, leaf: Frame, after: number, record: Tuple, writer: number): void {
  let frame = leaf;
  let previous = after;
  while (!takesInsert(tree, frame.bytes, previous, record)) {
    makeRoom(tree, frame, record, previous);
    frame = tree.leafFor(record);
    previous = tree.search(frame.bytes, record, tree.keyFields, true);
  }
  const { bytes, pageNumber } = frame;
  tree.summary?.admit(record);
  const origin = placeRecord(tree, frame, previous, record);
  if (writer !== 0) raiseMaxTransactionId(tree.mini, frame, writer);
  tree.mini.commit();
  const next = nextRecord(bytes, origin);
  if (tree.locks.anyOn(pageNumber))
    tree.locks.divideGap(pageNumber, heapNumberOf(bytes, origin), heapNumberOf(bytes, next));
  tree.appendHint = next === SUPREMUM && nextPageOf(bytes) === NO_PAGE ? frame : undefined;
}

/** Puts a record in the place of the one with an equal key. The locks on it stay. */
export function replaceInLeaf(tree: BTree, leaf: Frame, at: number, record: Tuple, writer: number): void {
  let frame = leaf;
  let origin = at;
  while (!takesReplacement(tree, frame.bytes, origin, record)) {
    makeRoom(tree, frame, record, undefined);
    frame = tree.leafFor(record);
    origin = tree.find(frame.bytes, record);
  }
  substitute(tree, frame, origin, record);
  if (writer !== 0) raiseMaxTransactionId(tree.mini, frame, writer);
  tree.mini.commit();
}

/** Inserts a record, or replaces the one with its key, on a leaf that is known to have room and no locks. */
export function putInLeaf(tree: BTree, frame: Frame, record: Tuple, writer: number): void {
  const origin = tree.search(frame.bytes, record, tree.keyFields, true);
  if (tree.isAt(frame.bytes, origin, record, tree.keyFields)) substitute(tree, frame, origin, record);
  else placeRecord(tree, frame, origin, record);
  raiseMaxTransactionId(tree.mini, frame, writer);
  tree.mini.commit();
}

export function markInLeaf(tree: BTree, frame: Frame, origin: number, deleted: boolean, writer: number): void {
  markOnPage(tree.mini, frame, origin, deleted);
  if (writer !== 0) raiseMaxTransactionId(tree.mini, frame, writer);
  tree.mini.commit();
}

/** Removes a record for good. `key` is its key, in memory of its own. */
export function removeFromLeaf(tree: BTree, frame: Frame, origin: number, key: Tuple): void {
  const { bytes, pageNumber } = frame;
  if (tree.locks.anyOn(pageNumber))
    tree.locks.bequeath([pageNumber, heapNumberOf(bytes, origin)], placeAfter(frame, origin));
  const { start, end } = tree.recordAt(bytes, origin);
  removeFromPage(tree.mini, frame, origin, end - start);
  tree.mini.commit();
  tree.summary?.forget(key);
  mergeIfSparse(tree, frame, key);
}

/** Whether two records of one index have the same lengths and NULLs, so that one can be written over the other. */
export function sameShape(a: Tuple, b: Tuple): boolean {
  const size = a.origin - a.start;
  return (
    size === b.origin - b.start && compareRuns(a.bytes, a.start, b.bytes, b.start, size - RECORD_HEADER_SIZE) === 0
  );
}

function followsLastInsert(tree: BTree, page: Uint8Array, record: Tuple): boolean {
  const last = lastInsertOf(page);
  return (
    last !== 0 && nextRecord(page, last) === SUPREMUM && tree.layout.compare(record, tree.keyFields, page, last) > 0
  );
}

function takesInsert(tree: BTree, page: Uint8Array, previous: number, record: Tuple): boolean {
  const left = roomAfterRepack(page, 1) - (record.end - record.start);
  if (left < 0 || recordCountOf(page) < 2) return left >= 0;
  if (previous === lastInsertOf(page) && nextRecord(page, previous) === SUPREMUM) return left >= tree.reserve;
  return left >= page.length * WORTH_REORGANIZING || record.end - record.start <= roomInHeap(page, 1);
}

function takesReplacement(tree: BTree, page: Uint8Array, origin: number, record: Tuple): boolean {
  const old = tree.recordAt(page, origin);
  const growth = record.end - record.start - (old.end - old.start);
  if (growth <= 0 || recordCountOf(page) === 1) return true;
  return roomAfterRepack(page, 0) - growth >= page.length * WORTH_REORGANIZING;
}

function substitute(tree: BTree, frame: Frame, origin: number, record: Tuple): void {
  const old = tree.recordAt(frame.bytes, origin);
  if (sameShape(old, record)) overwrite(tree, frame, origin, record);
  else reinsert(tree, frame, origin, old.end - old.start, record);
}

function overwrite(tree: BTree, frame: Frame, origin: number, record: Tuple): void {
  const deleted = isDeleted(record.bytes, record.origin);
  if (deleted !== isDeleted(frame.bytes, origin)) markOnPage(tree.mini, frame, origin, deleted);
  tree.mini.writeBytes(frame, origin, record.bytes, record.origin, record.end);
}

function reinsert(tree: BTree, frame: Frame, origin: number, oldSize: number, record: Tuple): void {
  const { bytes, pageNumber } = frame;
  const previous = previousRecord(bytes, origin);
  // While the record is off the page, its locks wait on the infimum.
  tree.locks.renumber(pageNumber, heapNumberOf(bytes, origin), INFIMUM_HEAP_NUMBER);
  removeFromPage(tree.mini, frame, origin, oldSize);
  const placed = placeRecord(tree, frame, previous, record);
  tree.locks.renumber(pageNumber, INFIMUM_HEAP_NUMBER, heapNumberOf(bytes, placed));
}
