/**
 * A scan or an index read. Each range is one streamed SELECT, with two exceptions:
 *
 * - Keys that were announced are read in batches.
 * - Under a LIMIT that the server may read past, it is read in growing pages, each from the last row of the one before.
 */
import type { Awaitable, IndexCursor, IndexRequest, Key, KeyRange, Row, RowPosition } from '@handlerton/core';
import { keyComparator, keyOf } from '@handlerton/core/parts';
import { all, orderClause, rangeCondition } from '../mapping/conditions.ts';
import type { Path, TableMapping } from '../mapping/table-mapping.ts';
import { KeyBatches } from './key-batches.ts';
import { packed, Twins } from './positions.ts';
import type { Selection } from './selection.ts';

const PAGE_GROWTH = 8;

export class RemoteCursor implements IndexCursor {
  /** Set if the remote sends rows that lack the key, because it could not compare a part. */
  readonly #compare: ((a: Key, b: Key) => number) | undefined;
  #limit = Number.POSITIVE_INFINITY;
  #batches: KeyBatches | undefined;
  #range: KeyRange | undefined;
  /** Where the range's rows come from, once that is known. The array is in the opposite order. */
  #source: Row[] | 'selection' | undefined;
  #pageSize = 0;
  #leftInPage = 0;
  #row: Row = [];
  #twins: Twins | undefined;
  #position: RowPosition | undefined;

  constructor(
    private readonly mapping: TableMapping,
    private readonly path: Path,
    private readonly request: Omit<IndexRequest, 'index'>,
    private readonly selection: Selection,
  ) {
    const isLoose = path.parts.some(({ mapped }) => !mapped.comparesAlike);
    this.#compare = isLoose ? keyComparator(mapping.definition, path.parts) : undefined;
  }

  limit(rows: number, certain: boolean): void {
    if (this.path.isTotal || (certain && !this.#compare)) this.#limit = rows;
  }

  /** A locking read must not lock rows that the statement may never come to. */
  expect(ranges: readonly KeyRange[]): void {
    const { request, path, mapping, selection } = this;
    const pays = ranges.length > 1 && !request.lock && ranges.length <= this.#limit;
    this.#batches = pays ? new KeyBatches(ranges, path, mapping.definition, selection) : undefined;
  }

  seek(range: KeyRange): void {
    this.selection.close();
    this.#range = range;
    this.#source = undefined;
    this.#twins = this.request.positions && !this.mapping.rowKey ? new Twins() : undefined;
  }

  next(): Awaitable<Row | undefined> {
    const range = this.#range;
    if (!range) return undefined;
    if (!this.#source) {
      const batched = this.#batches?.rowsOf(range);
      if (batched instanceof Promise) return batched.then((rows) => this.#begin(range, rows));
      return this.#begin(range, batched);
    }
    if (this.#source !== 'selection') return this.#give(this.#source.pop());
    if (this.#leftInPage === 0 && this.path.isTotal)
      return this.#readPage(range, this.#pageSize * PAGE_GROWTH, this.#row);
    return this.#firstMatch(range, this.selection.next());
  }

  position(): RowPosition {
    return this.#position ?? packed(keyOf(this.#row, this.mapping.rowKey ?? []));
  }

  close(): void {
    this.selection.close();
  }

  #begin(range: KeyRange, batched: Row[] | undefined): Awaitable<Row | undefined> {
    if (!batched) return this.#readPage(range, this.#limit);
    this.#source = this.request.reverse ? batched : batched.reverse();
    return this.next();
  }

  async #readPage(range: KeyRange, size: number, last?: Row): Promise<Row | undefined> {
    const { parts, order } = this.path;
    const { reverse = false } = this.request;
    const bound = last && { key: keyOf(last, order), inclusive: false };
    const rest = rangeCondition(order, { kind: 'between', [reverse ? 'end' : 'start']: bound });
    const isOneRow = range.kind === 'equal' && range.key.length === order.length;
    const tail = (isOneRow ? '' : orderClause(order, reverse)) + (Number.isSafeInteger(size) ? ` LIMIT ${size}` : '');
    await this.selection.start(all([rangeCondition(parts, range), rest]), tail);
    this.#source = 'selection';
    this.#pageSize = this.#leftInPage = size;
    return this.next();
  }

  #firstMatch(range: KeyRange, first: Awaitable<Row | undefined>): Awaitable<Row | undefined> {
    for (let row = first; ; row = this.selection.next()) {
      if (row instanceof Promise) return row.then((arrived) => this.#firstMatch(range, arrived));
      if (!row) return undefined;
      this.#leftInPage--;
      if (range.kind !== 'equal' || !this.#compare?.(keyOf(row, this.path.parts), range.key)) return this.#give(row);
    }
  }

  #give(row: Row | undefined): Row | undefined {
    if (!row) return undefined;
    this.#row = row;
    this.#position = this.#twins?.positionOf(row);
    return row;
  }
}
