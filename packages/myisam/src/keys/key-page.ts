/**
 * A page of a B-tree.
 *
 *     0  checksum (4)    4  level (2)    6  count (2)    8  top (2)
 *     10 one slot for each entry, in order: its offset (2) and its length (2)
 *        ... free room ...
 *     top  the entries, in any order, up to the end of the page
 *
 * An entry is a key and a row's position (6), and above the leaves also a child's page number (4). A child holds the
 * entries from its own up to the next child's. The first child's own entry is never looked at.
 *
 * In an R-tree the bounds of all that is below a child (32) come just before its number.
 */
import {
  BOUNDS_BYTES,
  copyBytes,
  emptyBounds,
  readUint16,
  readUint32,
  widenBounds,
  writeUint16,
} from '@handlerton/core/parts';

export const PAGE_BYTES = 4096;
export const CHECKSUM_BYTES = 4;
export const POSITION_BYTES = 6;
export const CHILD_BYTES = 4;

const LEVEL = 4;
const COUNT = 6;
const TOP = 8;
const SLOTS = 10;
const SLOT_BYTES = 4;

export class KeyPage {
  isDirty = false;
  /** It has been used since the key cache last looked. */
  isWarm = false;

  constructor(
    readonly number: number,
    readonly bytes: Uint8Array = new Uint8Array(PAGE_BYTES),
  ) {}

  /** Zero for a leaf. */
  get level(): number {
    return readUint16(this.bytes, LEVEL);
  }

  get count(): number {
    return readUint16(this.bytes, COUNT);
  }

  start(slot: number): number {
    return readUint16(this.bytes, SLOTS + slot * SLOT_BYTES);
  }

  end(slot: number): number {
    return this.start(slot) + readUint16(this.bytes, SLOTS + slot * SLOT_BYTES + 2);
  }

  child(slot: number): number {
    return readUint32(this.bytes, this.end(slot) - CHILD_BYTES);
  }

  /** Views of a copy, so they outlast changes to the page. */
  entries(): Uint8Array[] {
    const copy = this.bytes.slice();
    return Array.from({ length: this.count }, (_, slot) => copy.subarray(this.start(slot), this.end(slot)));
  }

  /** Replaces all that the page holds. The entries must fit. */
  fill(level: number, entries: readonly Uint8Array[]): void {
    this.isDirty = true;
    writeUint16(this.bytes, LEVEL, level);
    writeUint16(this.bytes, COUNT, 0);
    writeUint16(this.bytes, TOP, PAGE_BYTES);
    for (const [slot, entry] of entries.entries()) this.insert(slot, entry, entry.length);
  }

  /** Returns false, and changes nothing, if the room between the slots and the entries is too small. */
  insert(slot: number, entry: Uint8Array, length: number): boolean {
    const { bytes, count } = this;
    const top = readUint16(bytes, TOP) - length;
    const at = SLOTS + slot * SLOT_BYTES;
    if (top < SLOTS + (count + 1) * SLOT_BYTES) return false;
    this.isDirty = true;
    copyBytes(entry, 0, length, bytes, top);
    if (slot < count) bytes.copyWithin(at + SLOT_BYTES, at, SLOTS + count * SLOT_BYTES);
    writeUint16(bytes, at, top);
    writeUint16(bytes, at + 2, length);
    writeUint16(bytes, TOP, top);
    writeUint16(bytes, COUNT, count + 1);
    return true;
  }

  /** The entry's bytes are given back at the next `fill`. */
  remove(slot: number): void {
    const { bytes, count } = this;
    const at = SLOTS + slot * SLOT_BYTES;
    this.isDirty = true;
    bytes.copyWithin(at, at + SLOT_BYTES, SLOTS + count * SLOT_BYTES);
    writeUint16(bytes, COUNT, count - 1);
  }
}

/** The share of a page that these entries would take. */
export function shareOfPage(entries: readonly Uint8Array[]): number {
  return entries.reduce((sum, { length }) => sum + length + SLOT_BYTES, 0) / (PAGE_BYTES - SLOTS);
}

/** Where an entry of an R-tree has its bounds. A spatial key ends in its own. */
export function boundsAt(page: KeyPage, slot: number): number {
  return page.end(slot) - BOUNDS_BYTES - (page.level === 0 ? POSITION_BYTES : CHILD_BYTES);
}

export function boundsOfPage(page: KeyPage): Uint8Array {
  const bounds = emptyBounds();
  for (let slot = 0; slot < page.count; slot++) widenBounds(bounds, page.bytes, boundsAt(page, slot));
  return bounds;
}
