import {
  type AutoIncrementRange,
  type AutoIncrementRequest,
  type AutoIncrementTable,
  type CheckableTable,
  type CountedTable,
  type ExtensibleTable,
  type IndexedTable,
  type IndexRequest,
  type Integer,
  type KeyRange,
  type ReindexableTable,
  type Row,
  resultOf,
  type StatisticalTable,
  type TableDefinition,
  type TableStatistics,
  type Task,
  type Value,
  type WritableTable,
} from '@handlerton/core';
import {
  addIntegers,
  comparatorOf,
  multiplyIntegers,
  remainderOfIntegers,
  subtractIntegers,
} from '@handlerton/core/internal';
import { keyPrefix } from '@handlerton/core/parts';
import { type Leaf, leavesOf, type Partitioning } from './partitioning.ts';
import { Router } from './router.ts';

/** A leaf has only some of these powers, and is asked only for those. */
export type LeafTable = WritableTable &
  IndexedTable &
  StatisticalTable &
  CountedTable &
  AutoIncrementTable &
  CheckableTable &
  ReindexableTable &
  ExtensibleTable;

/** How an index is read in each leaf, so that the leaves' entries can be merged. */
interface Merging {
  readonly request: IndexRequest;
  readonly compare: ((a: Row, b: Row) => number) | undefined;
}

/** Each call of `statistics` asks so many leaves, in turn, whether theirs have changed. */
const LEAVES_ASKED = 32;

/** The open leaves of a table, and what all statements on them share. */
export class LeafSet {
  readonly router: Router;
  readonly leaves: readonly Leaf[];
  readonly #mergings = new WeakMap<IndexRequest, Merging>();
  #counter: Integer | undefined;
  #known: { readonly whole: TableStatistics; readonly parts: readonly TableStatistics[] } | undefined;
  #asked = 0;

  constructor(
    readonly definition: TableDefinition,
    partitioning: Partitioning,
    readonly tables: readonly LeafTable[],
  ) {
    this.router = new Router(partitioning, definition);
    this.leaves = leavesOf(partitioning);
  }

  /** The leaves that a range of an index can be in, if it fixes all the columns that rows are placed by. */
  leavesFixedBy(index: number, range: KeyRange): number[] | undefined {
    if (range.kind !== 'equal') return undefined;
    const { parts } = this.definition.indexes[index];
    const row: Value[] = [];
    for (const [place, { column, prefix }] of parts.slice(0, range.key.length).entries()) {
      if (!prefix) row[column] = range.key[place];
    }
    if (this.router.columns.some((column) => row[column] === undefined)) return undefined;
    const leaf = this.router.find(row);
    return leaf === undefined ? [] : [leaf];
  }

  merging(request: IndexRequest): Merging {
    let merging = this.#mergings.get(request);
    if (!merging) {
      const { order } = this.tables[0].indexes[request.index];
      const columns = [...new Set([...request.columns, ...(order ?? []).map(({ column }) => column)])];
      const keys = order?.map((part) => ({
        ...part,
        compare: comparatorOf(this.definition.columns[part.column].type),
        sign: Boolean(part.descending) === Boolean(request.reverse) ? 1 : -1,
      }));
      const compare = (a: Row, b: Row): number => {
        for (const { column, prefix, compare: compareValues, sign } of keys ?? []) {
          const result = compareValues(keyPrefix(a[column], prefix), keyPrefix(b[column], prefix));
          if (result !== 0) return result * sign;
        }
        return 0;
      };
      merging = { request: { ...request, columns: columns.sort((a, b) => a - b) }, compare: keys && compare };
      this.#mergings.set(request, merging);
    }
    return merging;
  }

  statistics(): TableStatistics {
    const { tables } = this;
    for (let count = Math.min(LEAVES_ASKED, tables.length); count > 0 && this.#known; count--) {
      this.#asked = (this.#asked + 1) % tables.length;
      if (tables[this.#asked].statistics() !== this.#known.parts[this.#asked]) this.#known = undefined;
    }
    if (!this.#known) {
      const parts = tables.map((table) => table.statistics());
      const sum = (field: 'rows' | 'dataBytes' | 'indexBytes' | 'freeBytes'): number =>
        parts.reduce((total, part) => total + (part[field] ?? 0), 0);
      const { rowsPerKey, rowFormat } = parts.reduce((largest, part) => (part.rows > largest.rows ? part : largest));
      const whole = {
        rows: sum('rows'),
        dataBytes: sum('dataBytes'),
        indexBytes: sum('indexBytes'),
        freeBytes: sum('freeBytes'),
        rowsPerKey,
        rowFormat,
      };
      this.#known = { whole, parts };
    }
    return this.#known.whole;
  }

  /** The one AUTO_INCREMENT counter is the highest of the leaves' own, which they keep as rows are written. */
  get counter(): Integer {
    if (this.#counter === undefined) {
      this.#counter = 1;
      for (const leaf of this.tables.keys()) this.noteWrite(leaf);
    }
    return this.#counter;
  }

  noteWrite(leaf: number): void {
    if (this.#counter === undefined) return;
    const next = this.tables[leaf].nextAutoIncrement();
    if (next > this.#counter) this.#counter = next;
  }

  reserve({ count: wanted, step, offset, bulk }: AutoIncrementRequest): AutoIncrementRange {
    const count = bulk ? 1 : wanted;
    const behind = Number(remainderOfIntegers(subtractIntegers(offset, this.counter), step));
    const first = addIntegers(this.counter, (behind + step) % step);
    this.#counter = addIntegers(addIntegers(first, multiplyIntegers(count - 1, step)), 1);
    return { first, count };
  }

  *setCounter(next: Integer): Task<void> {
    this.#counter = undefined;
    for (const [leaf, table] of this.tables.entries()) {
      if (leaf === 0 || table.nextAutoIncrement() > next) yield* resultOf(table.setAutoIncrement(next));
    }
  }
}
