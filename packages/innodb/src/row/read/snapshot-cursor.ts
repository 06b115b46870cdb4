import type { Awaitable, KeyRange, Row, RowPosition } from '@handlerton/core';
import { maxTransactionIdOf, SUPREMUM } from '../../page/index-page.ts';
import { isDeleted } from '../../page/record-header.ts';
import type { Tuple } from '../../record/tuple.ts';
import type { ReadView } from '../../transaction/read-view.ts';
import { RangeCursor } from './range-cursor.ts';

/** A plain read. It takes no locks, and gives each row as the transaction's snapshot has it. */
export class SnapshotCursor extends RangeCursor {
  /** Undefined under READ UNCOMMITTED, which reads the newest versions. */
  private view: ReadView | undefined = undefined;

  next(): Awaitable<Row | undefined> {
    if (!this.running) return this.pending === undefined ? undefined : this.start(this.pending);
    const { place } = this;
    const { clustered } = this.plan.index;
    for (let frame = place.step(); frame !== undefined; frame = place.step()) {
      const { origin } = place;
      if (origin === SUPREMUM) continue;
      const { bytes } = frame;
      if (this.end !== undefined && this.isPastEnd(this.distanceToEnd(bytes, origin))) break;
      if (clustered ? this.readRecord(bytes, origin) : this.readEntry(bytes, origin)) {
        if (this.unique) this.close();
        place.relax();
        return this.row;
      }
      const pause = this.pass();
      if (pause !== undefined) return this.resumeAfter(pause);
    }
    this.close();
    return undefined;
  }

  fetch(position: RowPosition): Row | undefined {
    this.takeSnapshot();
    return this.lookUp(this.plan.table.keyAt(position, this.plan.index.probe));
  }

  private start(range: KeyRange): Awaitable<Row | undefined> {
    const { index } = this.plan;
    this.pending = undefined;
    this.takeSnapshot();
    if (index.clustered && range.kind === 'equal' && range.key.length === index.keyFields) {
      return this.lookUp(index.layout.fillKey(index.probe, range.key));
    }
    this.open(range);
    return this.next();
  }

  private takeSnapshot(): void {
    this.view = this.transaction.snapshot();
    this.checkSnapshot();
  }

  /** A row by its clustered key needs no place kept in the tree. */
  private lookUp(key: Tuple): Row | undefined {
    const { tree, finder } = this.plan.index;
    if (tree.space.pool.overfull) tree.space.pool.makeRoomToRead();
    const leaf = finder.find(key);
    return leaf !== undefined && this.readRecord(leaf.bytes, finder.origin) ? this.row : undefined;
  }

  private readRecord(bytes: Uint8Array, origin: number): boolean {
    const { view, plan } = this;
    if (view === undefined || plan.table.writerOf(bytes, origin) < view.lowMark) {
      return !isDeleted(bytes, origin) && this.takeRow(bytes, origin);
    }
    const { versions } = plan.rows;
    versions.startAt(bytes, origin);
    return versions.backTo(view, this.transaction.id) && this.takeRow(versions.bytes, versions.origin);
  }

  private readEntry(bytes: Uint8Array, origin: number): boolean {
    const { view, plan } = this;
    const { index } = plan;
    const { versions } = plan.rows;
    // If the snapshot sees everyone who has changed the page, its entries and their marks are the snapshot's.
    const settled = view === undefined || maxTransactionIdOf(bytes) < view.lowMark;
    if (settled) {
      if (isDeleted(bytes, origin)) return false;
      if (plan.covering) return this.takeEntry(bytes, origin);
      if (this.test !== undefined && !this.takeEntry(bytes, origin)) return false;
    }
    if (!versions.startFrom(index, bytes, origin)) return false;
    const newest = versions.bytes;
    if (view === undefined ? versions.deleted : !versions.backTo(view, this.transaction.id)) return false;
    const belongs =
      settled || (versions.bytes === newest ? !isDeleted(bytes, origin) : versions.has(index, bytes, origin));
    return belongs && this.takeRow(versions.bytes, versions.origin);
  }
}
