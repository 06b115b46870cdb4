import type {
  Awaitable,
  IndexCursor,
  Key,
  KeyRange,
  ReadRequest,
  Row,
  RowPosition,
  RowTest,
  Session,
  Value,
} from '@handlerton/core';
import { TreeCursor } from '../../btree/tree-cursor.ts';
import { WindowCursor } from '../../btree/window-cursor.ts';
import type { Frame } from '../../buffer/frame.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { StoredTable } from '../../dictionary/stored-table.ts';
import { newerThanSnapshot } from '../../errors.ts';
import type { RowDecoder } from '../../record/row-decoder.ts';
import { Tuple } from '../../record/tuple.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import type { TableRows } from '../table-rows.ts';

export const EVERYTHING: KeyRange = { kind: 'between' };
const RECORDS_BETWEEN_PAUSES = 256;

/** What can be worked out once for all the cursors of one request. */
export interface ReadPlan {
  readonly rows: TableRows;
  readonly table: StoredTable;
  readonly index: StoredIndex;
  readonly request: ReadRequest;
  readonly reverse: boolean;
  readonly positions: boolean;
  /** The index has all the wanted columns. */
  readonly covering: boolean;
  /** Decodes the wanted columns from a clustered record. */
  readonly decodeRow: RowDecoder;
  /** Decodes those that it has from a record of the index. */
  readonly decodeEntry: RowDecoder;
}

export function planRead(rows: TableRows, index: StoredIndex, request: ReadRequest, reverse: boolean): ReadPlan {
  const { table } = rows;
  const { columns } = request;
  return {
    rows,
    table,
    index,
    request,
    reverse,
    positions: request.positions === true,
    covering: columns.every((column) => index.covers.includes(column)),
    decodeRow: table.clustered.decoderFor(columns),
    decodeEntry: index.decoderFor(columns),
  };
}

/** What plain and locking reads share: a range of an index, a place in it, and the row that is handed out. */
export abstract class RangeCursor implements IndexCursor {
  protected readonly row: Value[];
  protected readonly place: TreeCursor;
  /** The range that the next call is to start. */
  protected pending: KeyRange | undefined = undefined;
  protected running = false;
  /** The range is one whole key of a unique index, so it has at most one row. */
  protected unique = false;
  protected equality = false;
  /** The range's last key in the direction of reading, if it has one. */
  protected end: Tuple | undefined = undefined;
  protected endInclusive = true;
  protected test: RowTest | undefined = undefined;
  private endKey: Tuple | undefined = undefined;
  private rowPosition: RowPosition = 0;
  private passed = 0;
  private decodeRow: RowDecoder;
  private decodePostponed: RowDecoder | undefined = undefined;
  /** The record whose postponed columns have yet to be decoded, unless its origin is 0. */
  private takenBytes: Uint8Array | undefined = undefined;
  private takenOrigin = 0;

  /** @param window On a spatial index: the bounds that entries must meet. */
  constructor(
    protected readonly plan: ReadPlan,
    protected readonly transaction: Transaction,
    private readonly session: Session,
    protected readonly window?: Uint8Array,
  ) {
    this.row = plan.table.newRow();
    this.decodeRow = plan.decodeRow;
    this.place = window ? new WindowCursor(plan.index.tree, window) : new TreeCursor(plan.index.tree, plan.reverse);
  }

  abstract next(): Awaitable<Row | undefined>;

  /** The row at a position, on a cursor of the clustered index. The cursor is then closed. */
  abstract fetch(position: RowPosition): Awaitable<Row | undefined>;

  seek(range: KeyRange): void {
    this.pending = range;
    this.running = false;
  }

  filter(test: RowTest): void {
    this.test = test;
  }

  /** Only where the row's page stays put until the next call: in a plain scan of the clustered index. */
  postpone(columns: readonly number[]): (() => void) | undefined {
    const { index, request } = this.plan;
    if (!index.clustered || request.lock || this.test !== undefined) return undefined;
    this.decodeRow = index.decoderFor(request.columns.filter((column) => !columns.includes(column)));
    this.decodePostponed = index.decoderFor(columns);
    return () => this.completeRow();
  }

  position(): RowPosition {
    return this.rowPosition;
  }

  close(): void {
    this.running = false;
    this.place.close();
  }

  protected isUniqueKey(key: Key): boolean {
    const { uniqueFields } = this.plan.index;
    return uniqueFields > 0 && key.length >= uniqueFields && !key.includes(null);
  }

  /** An index has nothing for a snapshot that is older than itself. */
  protected checkSnapshot(): void {
    const { view } = this.transaction;
    if (view !== undefined && !view.sees(this.plan.table.file.dateOf(this.plan.index.id))) throw newerThanSnapshot();
  }

  /** Moves to just before the range, and returns the page there. */
  protected open(range: KeyRange): Frame {
    const { layout, probe } = this.plan.index;
    if (range.kind === 'equal')
      return this.openAt(layout.fillKey(this.ownKey(), range.key), this.isUniqueKey(range.key));
    const [start, end] = this.plan.reverse ? [range.end, range.start] : [range.start, range.end];
    this.end = end && layout.fillKey(this.ownKey(), end.key);
    this.endInclusive = end?.inclusive ?? true;
    this.unique = this.equality = false;
    this.running = true;
    this.place.reverse = this.plan.reverse;
    return this.place.open(start && layout.fillKey(probe, start.key), start?.inclusive ?? true);
  }

  /** Moves to just before the records that start with `key`, which must be `ownKey`. */
  protected openAt(key: Tuple, unique: boolean): Frame {
    this.end = key;
    this.endInclusive = this.equality = this.running = true;
    this.unique = unique;
    this.place.reverse = this.plan.reverse && !unique;
    return this.place.open(key, true);
  }

  protected ownKey(): Tuple {
    this.endKey ??= new Tuple();
    return this.endKey;
  }

  /** Negative before the range's last key, 0 on it, and positive after it. */
  protected distanceToEnd(bytes: Uint8Array, origin: number): number {
    const { end } = this;
    if (end === undefined) return -1;
    const order = this.plan.index.layout.compare(end, end.count, bytes, origin);
    return this.place.reverse ? order : 0 - order;
  }

  protected isPastEnd(distance: number): boolean {
    return distance > 0 || (distance === 0 && !this.endInclusive);
  }

  /** Decodes a clustered record into the row, and tells whether it passes the filter. */
  protected takeRow(bytes: Uint8Array, origin: number): boolean {
    const { plan } = this;
    this.decodeRow(bytes, origin, this.row);
    if (this.decodePostponed !== undefined) {
      if (this.takenBytes !== bytes) this.takenBytes = bytes;
      this.takenOrigin = origin;
      // The page may be evicted before the server asks.
      if (this.place.tree.space.pool.overfull) this.completeRow();
    }
    if (plan.positions) this.rowPosition = plan.table.positionOf(plan.table.clustered, bytes, origin);
    return this.test === undefined || this.test(this.row);
  }

  /** The same for what a secondary entry holds. */
  protected takeEntry(bytes: Uint8Array, origin: number): boolean {
    const { plan } = this;
    plan.decodeEntry(bytes, origin, this.row);
    if (plan.positions && plan.covering) this.rowPosition = plan.table.positionOf(plan.index, bytes, origin);
    return this.test === undefined || this.test(this.row);
  }

  /** After a record that gave no row: a pause, if other connections are due to run. */
  protected pass(): Promise<void> | undefined {
    this.takenOrigin = 0;
    this.place.relax();
    return ++this.passed % RECORDS_BETWEEN_PAUSES === 0 ? this.session.pause() : undefined;
  }

  protected resumeAfter(wait: Promise<void>): Promise<Row | undefined> {
    return wait.then(() => {
      const row = this.next();
      this.completeRow();
      return row;
    });
  }

  private completeRow(): void {
    if (this.takenOrigin !== 0) this.decodePostponed?.(this.takenBytes as Uint8Array, this.takenOrigin, this.row);
    this.takenOrigin = 0;
  }
}
