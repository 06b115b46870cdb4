/**
 * The versions of a row. The clustered index holds the newest, and each points to the undo record that gives the one
 * before it.
 *
 *     page: [id 5, v = 30, by 21] ──▶ undo: [v = 20, by 17] ──▶ undo: [v = 10, by 9, first]
 *
 * A walk must stop at a version whose writer the oldest view sees: purge may have taken what lies behind it. The long
 * values of a delete-marked version must not be read, for the same reason.
 *
 * Secondary entries have no versions. An entry belongs to a version if the version would make the same entry.
 */
import { copyBytes } from '@handlerton/core/parts';
import type { Space } from '../buffer/space.ts';
import type { StoredIndex } from '../dictionary/stored-index.ts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import { isDeleted } from '../page/record-header.ts';
import { isFirstVersionAt, undoAddressAt, writerAt } from '../record/system-fields.ts';
import { Tuple } from '../record/tuple.ts';
import { type Address, offsetAt, pageAt } from '../tablespace/file-page.ts';
import type { ReadView } from '../transaction/read-view.ts';
import { UndoType, undoTypeAt } from '../undo/undo-record.ts';
import { applyPatch, copyImage } from './row-undo.ts';

/** A walk from a clustered record back through its versions. A table has one, which is used again and again. */
export class Versions {
  bytes: Uint8Array = new Uint8Array(0);
  origin = 0;
  private system = 0;
  /** Holds the present version, once that is an old one. */
  private copy: Uint8Array | undefined = undefined;
  private readonly parsed = new Tuple();

  constructor(
    private readonly table: StoredTable,
    private readonly undoSpace: Space,
  ) {}

  get writer(): number {
    return writerAt(this.bytes, this.system);
  }

  get deleted(): boolean {
    return isDeleted(this.bytes, this.origin);
  }

  get undoAddress(): Address {
    return undoAddressAt(this.bytes, this.system);
  }

  startAt(bytes: Uint8Array, origin: number): void {
    this.bytes = bytes;
    this.origin = origin;
    this.system = this.table.systemFieldsOf(bytes, origin);
  }

  /** Starts at the row that a record of any index refers to. False if there is none. */
  startFrom(index: StoredIndex, bytes: Uint8Array, origin: number): boolean {
    const { finder, probe } = this.table.clustered;
    const leaf = finder.find(index.clusteredKeyOf(bytes, origin, probe));
    if (leaf !== undefined) this.startAt(leaf.bytes, finder.origin);
    return leaf !== undefined;
  }

  /** Steps to the version before. False if the present one is the first. */
  older(): boolean {
    if (isFirstVersionAt(this.bytes, this.system)) return false;
    const address = this.undoAddress;
    const [page, at] = [this.undoSpace.glance(pageAt(address)), offsetAt(address)];
    this.copy ??= new Uint8Array(this.undoSpace.pageSize / 2);
    if (undoTypeAt(page, at) !== UndoType.patch) this.startAt(this.copy, copyImage(page, at, this.copy));
    else {
      if (this.bytes !== this.copy) this.copyTo(this.copy);
      applyPatch(page, at, this.copy, this.origin, this.system);
    }
    return true;
  }

  /** Steps back to the version that a view sees, or that transaction `own` wrote. False if the row is not there for it. */
  backTo(view: ReadView, own: number): boolean {
    for (let writer = this.writer; writer !== own && !view.sees(writer); writer = this.writer) {
      if (!this.older()) return false;
    }
    return !this.deleted;
  }

  /** Whether the present version is a row, and has this entry in a secondary index. */
  has(index: StoredIndex, entry: Uint8Array, origin: number): boolean {
    if (this.deleted) return false;
    const { table, bytes } = this;
    const own = index.layout.fill(
      index.probe,
      table.indexedColumnsOf(bytes, this.origin),
      table.rowIdOf(bytes, this.origin),
    );
    return index.tree.isAt(entry, origin, own, index.keyFields);
  }

  /** Whether this version, or an earlier one that may still be read, has an entry. */
  stillNeeds(index: StoredIndex, entry: Uint8Array, origin: number, oldest: ReadView): boolean {
    do {
      if (this.has(index, entry, origin)) return true;
    } while (!oldest.sees(this.writer) && this.older());
    return false;
  }

  private copyTo(target: Uint8Array): void {
    const { start, origin, end } = this.table.clustered.layout.parse(this.bytes, this.origin, this.parsed);
    copyBytes(this.bytes, start, end, target, 0);
    this.startAt(target, origin - start);
  }
}
