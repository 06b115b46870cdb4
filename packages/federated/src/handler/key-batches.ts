import type { Awaitable, Key, KeyRange, Row, TableDefinition } from '@handlerton/core';
import { keyComparator, keyOf } from '@handlerton/core/parts';
import { anyKeyCondition } from '../mapping/conditions.ts';
import type { Path } from '../mapping/table-mapping.ts';
import type { Selection } from './selection.ts';

const MOST_KEYS = 500;
/** A batch is held in memory. Keys with more rows than this are each worth a statement, whose result is streamed. */
const MOST_ROWS = 10_000;

/** Reads the keys that a cursor was told to expect, many in one statement. */
export class KeyBatches {
  /** The place of the range that is expected next, and of the first that is beyond the batch. */
  #next = 0;
  #end = 0;
  /** In the order of their keys. Undefined if the batch's ranges are to be read one by one. */
  #entries: { readonly key: Key; readonly row: Row }[] | undefined;
  readonly #sorting: Path['parts'];
  readonly #compare: (a: Key, b: Key) => number;

  constructor(
    private readonly ranges: readonly KeyRange[],
    private readonly path: Path,
    definition: TableDefinition,
    private readonly selection: Selection,
  ) {
    this.#sorting = path.order.length > 0 ? path.order : path.parts;
    this.#compare = keyComparator(definition, this.#sorting);
  }

  /** The rows of a range in ascending order, or undefined if it has to be read by itself. */
  rowsOf(range: KeyRange): Awaitable<Row[] | undefined> {
    if (range !== this.ranges[this.#next]) return undefined;
    if (this.#next === this.#end) return this.#load().then(() => this.rowsOf(range));
    this.#next++;
    return range.kind === 'equal' ? this.#withKey(range.key) : undefined;
  }

  async #load(): Promise<void> {
    const keys: Key[] = [];
    for (const range of this.ranges.slice(this.#next, this.#next + MOST_KEYS)) {
      if (range.kind !== 'equal') break;
      keys.push(range.key);
    }
    this.#end = this.#next + Math.max(1, keys.length);
    this.#entries = undefined;
    if (keys.length < 2) return;
    const rows = await this.selection.all(anyKeyCondition(this.path.parts, keys), ` LIMIT ${MOST_ROWS + 1}`);
    if (rows.length > MOST_ROWS) return;
    this.#entries = rows.map((row) => ({ key: keyOf(row, this.#sorting), row }));
    this.#entries.sort((a, b) => this.#compare(a.key, b.key));
  }

  #withKey(key: Key): Row[] | undefined {
    const entries = this.#entries;
    if (!entries) return undefined;
    let place = 0;
    for (let high = entries.length; place < high; ) {
      const middle = (place + high) >> 1;
      if (this.#compare(entries[middle].key, key) < 0) place = middle + 1;
      else high = middle;
    }
    const rows: Row[] = [];
    while (place < entries.length && this.#compare(entries[place].key, key) === 0) rows.push(entries[place++].row);
    return rows;
  }
}
