/**
 * The changes to an index page's records and directory. They depend on nothing but their arguments and the page, so
 * recovery repeats them from a few bytes of redo and gets the same page.
 */
import { copyBytes, readUint16, writeUint16 } from '@handlerton/core/parts';
import { TRAILER_SIZE } from '../tablespace/file-page.ts';
import {
  COMPACT_FLAG,
  firstFreeOf,
  HEAP_START,
  heapCountOf,
  INFIMUM,
  IndexHeader,
  lastInsertOf,
  MAX_OWNED,
  MIN_OWNED,
  previousRecord,
  recordInSlot,
  SUPREMUM,
  slotCountOf,
  slotOf,
  slotOffset,
} from './index-page.ts';
import { heapNumberOf, nextRecord, ownedBy, setHeapNumber, setNextRecord, setOwned } from './record-header.ts';

const ascii = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));
/** The infimum and the supremum, each with its header. */
const BOUNDS = Uint8Array.of(1, 0, 2, 0, 13, ...ascii('infimum\0'), 1, 0, 11, 0, 0, ...ascii('supremum'));

let spare = new Uint8Array(0);

/**
 * Links a copy of a record after `previous`, and returns its origin. The page must have room.
 *
 * @param freedHeaderSize If not 0, the record takes the place of the first free one, whose header is this long.
 */
export function insertRecord(
  page: Uint8Array,
  previous: number,
  source: Uint8Array,
  start: number,
  headerSize: number,
  size: number,
  freedHeaderSize: number,
): number {
  const freed = firstFreeOf(page);
  const reuses = freedHeaderSize > 0;
  const at = reuses ? freed - freedHeaderSize : readUint16(page, IndexHeader.heapTop);
  const heapNumber = reuses ? heapNumberOf(page, freed) : heapCountOf(page);
  if (reuses) {
    const nextFreed = nextRecord(page, freed);
    writeUint16(page, IndexHeader.free, nextFreed === freed ? 0 : nextFreed);
    add(page, IndexHeader.garbage, -size);
  } else {
    add(page, IndexHeader.heapTop, size);
    add(page, IndexHeader.heapCount, 1);
  }
  const origin = at + headerSize;
  copyBytes(source, start, start + size, page, at);
  setHeapNumber(page, origin, heapNumber);
  setOwned(page, origin, 0);
  setNextRecord(page, origin, nextRecord(page, previous));
  setNextRecord(page, previous, origin);
  add(page, IndexHeader.records, 1);
  writeUint16(page, IndexHeader.lastInsert, origin);
  enterInDirectory(page, origin);
  return origin;
}

/** Unlinks a record, and puts it on the free list. */
export function removeRecord(page: Uint8Array, origin: number, size: number): void {
  const slot = slotOf(page, origin);
  const previous = previousRecord(page, origin, slot);
  const owner = recordInSlot(page, slot);
  const owned = ownedBy(page, owner) - 1;
  setNextRecord(page, previous, nextRecord(page, origin));
  setSlot(page, slot, owner === origin ? previous : owner, owned);
  // The last free record links to itself, which is stored as a distance of 0.
  setNextRecord(page, origin, firstFreeOf(page) || origin);
  writeUint16(page, IndexHeader.free, origin);
  writeUint16(page, IndexHeader.lastInsert, 0);
  add(page, IndexHeader.garbage, size);
  add(page, IndexHeader.records, -1);
  if (owned < MIN_OWNED && slot < slotCountOf(page) - 1) refillSlot(page, slot);
}

/**
 * Keeps only the first records, packed in order, with heap numbers from 2 on. With none, it formats the page.
 *
 * @param sizes The header size and the size of each record to keep, one after the other.
 */
export function repackRecords(page: Uint8Array, sizes: readonly number[]): void {
  if (sizes.length === 0) {
    emptyPage(page);
    return;
  }
  if (spare.length !== page.length) spare = new Uint8Array(page.length);
  spare.set(page);
  emptyPage(page);
  let [from, to, lastInsert] = [INFIMUM, INFIMUM, 0];
  for (let index = 0; index < sizes.length; index += 2) {
    from = nextRecord(spare, from);
    to = insertRecord(page, to, spare, from - sizes[index], sizes[index], sizes[index + 1], 0);
    if (from === lastInsertOf(spare)) lastInsert = to;
  }
  writeUint16(page, IndexHeader.lastInsert, lastInsert);
}

function emptyPage(page: Uint8Array): void {
  page.fill(0, IndexHeader.slots, IndexHeader.records + 2);
  page.fill(0, HEAP_START, page.length - TRAILER_SIZE);
  page.set(BOUNDS, IndexHeader.end);
  writeUint16(page, IndexHeader.slots, 2);
  writeUint16(page, IndexHeader.heapTop, HEAP_START);
  writeUint16(page, IndexHeader.heapCount, COMPACT_FLAG | 2);
  setSlot(page, 0, INFIMUM, 1);
  setSlot(page, 1, SUPREMUM, 1);
}

function enterInDirectory(page: Uint8Array, origin: number): void {
  let owner = nextRecord(page, origin);
  while (ownedBy(page, owner) === 0) owner = nextRecord(page, owner);
  const owned = ownedBy(page, owner) + 1;
  setOwned(page, owner, owned);
  if (owned <= MAX_OWNED) return;

  const slot = slotOf(page, owner);
  let middle = recordInSlot(page, slot - 1);
  for (let count = 0; count < MIN_OWNED; count++) middle = nextRecord(page, middle);
  for (let moved = slotCountOf(page); moved > slot; moved--) copySlot(page, moved - 1, moved);
  add(page, IndexHeader.slots, 1);
  setSlot(page, slot, middle, MIN_OWNED);
  setOwned(page, owner, owned - MIN_OWNED);
}

/** Gives a slot that owns too few records one of the next slot's, or joins the two. */
function refillSlot(page: Uint8Array, slot: number): void {
  const [owner, nextOwner] = [recordInSlot(page, slot), recordInSlot(page, slot + 1)];
  const [owned, nextOwned] = [ownedBy(page, owner), ownedBy(page, nextOwner)];
  setOwned(page, owner, 0);
  if (nextOwned > MIN_OWNED) {
    setSlot(page, slot, nextRecord(page, owner), owned + 1);
    setOwned(page, nextOwner, nextOwned - 1);
    return;
  }
  setOwned(page, nextOwner, owned + nextOwned);
  add(page, IndexHeader.slots, -1);
  for (let moved = slot; moved < slotCountOf(page); moved++) copySlot(page, moved + 1, moved);
}

function setSlot(page: Uint8Array, slot: number, owner: number, owned: number): void {
  writeUint16(page, slotOffset(page, slot), owner);
  setOwned(page, owner, owned);
}

function copySlot(page: Uint8Array, from: number, to: number): void {
  writeUint16(page, slotOffset(page, to), recordInSlot(page, from));
}

function add(page: Uint8Array, field: number, change: number): void {
  writeUint16(page, field, readUint16(page, field) + change);
}
