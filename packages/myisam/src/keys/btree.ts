/**
 * One index, as a B+tree of entries ordered by key and then by position, so that each is unique. No page is empty, and
 * all leaves are at level zero. A page is freed when its last entry goes; OPTIMIZE TABLE packs sparse ones.
 */
import type { Key } from '@handlerton/core';
import {
  BOUNDS_BYTES,
  ByteWriter,
  boundsCover,
  boundsShareEdge,
  type KeyCodec,
  readUint48,
  widenBounds,
  writeUint32,
  writeUint48,
} from '@handlerton/core/parts';
import type { IndexFile } from './index-file.ts';
import { boundsAt, boundsOfPage, CHILD_BYTES, type KeyPage, POSITION_BYTES, shareOfPage } from './key-page.ts';
import { NO_PAGE } from './table-state.ts';

/** A page that would be fuller than this is split instead of packed, or the next entry would pack it again. */
const PACKED_SHARE = 0.9;

/** Positions that come before and after those of all entries with the same key. */
export const BEFORE: number = Number.NEGATIVE_INFINITY;
export const AFTER: number = Number.POSITIVE_INFINITY;

/** A place in the order of a tree: the leading parts of a key, and a position to break ties. */
export class Probe {
  readonly key: ByteWriter = new ByteWriter();
  parts = 0;
  position = 0;

  set(codec: KeyCodec, key: Key, position: number): this {
    this.key.length = 0;
    codec.write(key, this.key);
    this.parts = key.length;
    this.position = position;
    return this;
  }
}

/** One page on the way from the root to a leaf, and the slot that was taken there. */
export interface Step {
  page: KeyPage;
  slot: number;
}

export class BTree {
  /** Counts the changes, so that a cursor can tell whether its path still holds. */
  version = 0;
  /** What follows the position in an entry above the leaves. */
  readonly #pointerBytes: number;

  constructor(
    readonly file: IndexFile,
    private readonly index: number,
    readonly codec: KeyCodec,
    private readonly isSpatial: boolean,
  ) {
    this.#pointerBytes = CHILD_BYTES + (isSpatial ? BOUNDS_BYTES : 0);
  }

  get root(): number {
    return this.file.state.roots[this.index];
  }

  /** The way to the first entry that is not before a probe, leaf first. The leaf's slot may be just past its end. */
  descend(probe: Probe): Step[] {
    this.file.cache.trim();
    const path: Step[] = [];
    for (let number = this.root; number !== NO_PAGE; ) {
      const page = this.file.page(number);
      const slot = this.search(page, probe);
      path.push({ page, slot });
      number = page.level === 0 ? NO_PAGE : page.child(slot);
    }
    return path.reverse();
  }

  insert(probe: Probe): void {
    const { key } = probe;
    key.reserve(POSITION_BYTES);
    writeUint48(key.bytes, key.length, probe.position);
    const length = key.length + POSITION_BYTES;
    const path = this.#pathToChange(probe);
    if (this.isSpatial) widen(path, key.bytes, key.length - BOUNDS_BYTES);
    if (path.length > 0 && path[0].page.insert(path[0].slot, key.bytes, length)) return;
    const isLast = path.every(({ page, slot }, level) => slot === page.count - Math.min(level, 1));
    let entry: Uint8Array | undefined = key.bytes.subarray(0, length);
    for (const [level, { page, slot }] of path.entries()) {
      entry = this.#insertOrSplit(page, slot + Math.min(level, 1), entry, isLast);
      if (!entry) return;
      if (this.isSpatial && level + 1 < path.length) renewBounds(path[level + 1], page);
    }
    const root = this.file.allocate();
    const old = path.at(-1)?.page;
    root.fill(path.length, old ? [this.#pointerTo(old), entry] : [entry]);
    this.file.state.roots[this.index] = root.number;
  }

  /** Returns false if there is no such entry. */
  delete(probe: Probe): boolean {
    const path = this.#pathToChange(probe);
    if (path.length === 0 || path[0].slot === path[0].page.count) return false;
    if (this.#compare(path[0].page, path[0].slot, probe, 0) !== 0) return false;
    for (const { page, slot } of path) {
      page.remove(slot);
      if (page.count > 0) {
        if (this.isSpatial) narrow(path.slice(page.level), probe.key.bytes, probe.key.length - BOUNDS_BYTES);
        return true;
      }
      this.file.free(page);
    }
    this.file.state.roots[this.index] = NO_PAGE;
    return true;
  }

  #pathToChange(probe: Probe): Step[] {
    this.version++;
    this.file.cache.writeRequests++;
    return this.descend(probe);
  }

  /** In a leaf, the first entry not before the probe. Above, the last child whose entry is not after it. */
  search(page: KeyPage, probe: Probe): number {
    const above = page.level > 0 ? 1 : 0;
    let low = above;
    for (let high = page.count; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = this.#compare(page, middle, probe, above * this.#pointerBytes);
      if (order < 0 || (order === 0 && above)) low = middle + 1;
      else high = middle;
    }
    return low - above;
  }

  #compare(page: KeyPage, slot: number, probe: Probe, childBytes: number): number {
    return (
      this.codec.compare(page.bytes, page.start(slot), probe.key.bytes, 0, probe.parts) ||
      readUint48(page.bytes, page.end(slot) - childBytes - POSITION_BYTES) - probe.position
    );
  }

  /**
   * Returns the parent's entry for the new page, if there is one.
   *
   * @param isLast The entry is the last of the tree. It gets a page to itself, so that ascending keys fill their pages.
   */
  #insertOrSplit(page: KeyPage, slot: number, entry: Uint8Array, isLast: boolean): Uint8Array | undefined {
    if (page.insert(slot, entry, entry.length)) return undefined;
    const entries = page.entries().toSpliced(slot, 0, entry);
    const share = shareOfPage(entries);
    if (share <= PACKED_SHARE) {
      page.fill(page.level, entries);
      return undefined;
    }
    let kept = isLast ? slot : 0;
    for (let taken = 0; taken < share / 2 && kept < entries.length - 1; kept++) taken += shareOfPage([entries[kept]]);
    const sibling = this.file.allocate();
    sibling.fill(page.level, entries.slice(kept));
    page.fill(page.level, entries.slice(0, kept));
    return this.#pointerTo(sibling);
  }

  #pointerTo(page: KeyPage): Uint8Array {
    const first = page.bytes.subarray(page.start(0), page.end(0) - (page.level > 0 ? this.#pointerBytes : 0));
    const entry = new Uint8Array(first.length + this.#pointerBytes);
    entry.set(first);
    if (this.isSpatial) entry.set(boundsOfPage(page), first.length);
    writeUint32(entry, entry.length - CHILD_BYTES, page.number);
    return entry;
  }
}

/** Makes the bounds along a path cover those of a new entry. */
function widen(path: readonly Step[], entry: Uint8Array, at: number): void {
  for (const { page, slot } of path.slice(1)) {
    const own = boundsAt(page, slot);
    if (boundsCover(page.bytes, own, entry, at)) return;
    widenBounds(page.bytes.subarray(own), entry, at);
    page.isDirty = true;
  }
}

function renewBounds({ page, slot }: Step, child: KeyPage): void {
  page.bytes.set(boundsOfPage(child), boundsAt(page, slot));
  page.isDirty = true;
}

/** Brings the bounds above a page up to date, after an entry with the bounds at `at` has left it. */
function narrow(path: readonly Step[], entry: Uint8Array, at: number): void {
  for (let level = 1; level < path.length; level++) {
    const { page, slot } = path[level];
    if (!boundsShareEdge(page.bytes, boundsAt(page, slot), entry, at)) return;
    renewBounds(path[level], path[level - 1].page);
  }
}
