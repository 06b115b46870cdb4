import type {
  AutoIncrementRange,
  AutoIncrementRequest,
  AutoIncrementTable,
  CountedTable,
  IndexCursor,
  IndexedTable,
  IndexRequest,
  IndexTraits,
  KeyConflict,
  KeyRange,
  LockableTable,
  StatisticalTable,
  TableLockMode,
  TableStatistics,
  WritableTable,
} from '../contract/capabilities.ts';
import type { TableDefinition } from '../contract/definition.ts';
import type { Context, Cursor, Key, ReadRequest, RowPosition } from '../contract/engine.ts';
import { keyOf } from '../encoding/keys.ts';
import type { LockPolicy } from '../locks/table-lock.ts';
import { sameValue } from '../types/comparison.ts';
import type { Integer } from '../values/integer.ts';
import type { Row } from '../values/value.ts';
import type { Awaitable } from '../waiting/task.ts';
import { AutoIncrementCounter } from './auto-increment.ts';
import { AssembledIndexCursor } from './index-cursor.ts';
import { keyComparator } from './key-order.ts';
import type { RowStore } from './row-store.ts';
import type { TableIndex } from './table-index.ts';

/** Statistics are worked out anew when this share of the rows has changed. */
const STALE_SHARE = 0.2;

/**
 * A table without transactions, made of a row store, its indexes and a lock. It keeps the indexes in step with the
 * rows, refuses repeated keys, numbers rows and keeps statistics. `assembleEngine` makes these; make one yourself if
 * your indexes are stored, as MyISAM's are.
 *
 * @example
 * const indexes = definition.indexes.map((index) => new OrderedIndex(definition, index));
 * const table = new AssembledTable(definition, new RowHeap(), indexes, new TableLock());
 */
export class AssembledTable
  implements WritableTable, IndexedTable, StatisticalTable, CountedTable, AutoIncrementTable, LockableTable
{
  readonly indexes: readonly IndexTraits[];
  readonly #definition: TableDefinition;
  readonly #store: RowStore;
  readonly #indexes: readonly TableIndex[];
  readonly #lock: LockPolicy;
  readonly #counter: AutoIncrementCounter;
  readonly #comparators: readonly ((a: Key, b: Key) => number)[];
  #statistics: TableStatistics | undefined;
  #changes = 0;
  #measuredAt = 0;
  #staleAfter = 0;

  /** @param indexes One for each index of the definition, already holding the store's rows. */
  constructor(definition: TableDefinition, store: RowStore, indexes: readonly TableIndex[], lock: LockPolicy) {
    this.indexes = indexes.map(({ traits }) => traits);
    this.#definition = definition;
    this.#store = store;
    this.#indexes = indexes;
    this.#lock = lock;
    this.#counter = new AutoIncrementCounter(definition, store, indexes);
    this.#comparators = definition.indexes.map(({ parts }) => keyComparator(definition, parts));
  }

  scan(request: ReadRequest, context: Context): Cursor {
    return this.#store.scan(request, context);
  }

  fetch(position: RowPosition, request: ReadRequest, context: Context): Row | undefined {
    return this.#store.reader(request, context)(position as number);
  }

  indexCursor(request: IndexRequest, context: Context): IndexCursor {
    const index = this.#indexes[request.index];
    const entries = index.cursor(request.reverse ?? false);
    const covered = entries.decode && request.columns.every((column) => index.traits.covers.includes(column));
    return new AssembledIndexCursor(entries, {
      width: this.#definition.columns.length,
      read: covered ? undefined : this.#store.reader(request, context),
      end: this.#store.visibleEnd?.(context) ?? Number.POSITIVE_INFINITY,
    });
  }

  insert(row: Row, context: Context): KeyConflict | undefined {
    const keys = this.#definition.indexes.map(({ parts }) => keyOf(row, parts));
    for (let index = 0; index < keys.length; index++) if (this.#isTaken(index, keys[index])) return { index };
    const position = this.#store.insert(row, context);
    for (let index = 0; index < keys.length; index++) this.#indexes[index].insert(keys[index], position);
    this.#counter.pass(row);
    this.#changes++;
    return undefined;
  }

  update(position: RowPosition, before: Row, after: Row): KeyConflict | undefined {
    const moves: { index: number; from: Key; to: Key }[] = [];
    for (const [index, { parts }] of this.#definition.indexes.entries()) {
      if (parts.every(({ column }) => sameValue(before[column], after[column]))) continue;
      const from = keyOf(before, parts);
      const to = keyOf(after, parts);
      if (this.#comparators[index](from, to) !== 0 && this.#isTaken(index, to)) return { index };
      moves.push({ index, from, to });
    }
    this.#store.update(position as number, after);
    for (const { index, from, to } of moves) {
      this.#indexes[index].delete(from, position as number);
      this.#indexes[index].insert(to, position as number);
    }
    this.#counter.pass(after);
    if (moves.length > 0) this.#changes++;
    return undefined;
  }

  delete(position: RowPosition, row: Row): void {
    this.#store.delete(position as number);
    this.#definition.indexes.forEach(({ parts }, index) => {
      this.#indexes[index].delete(keyOf(row, parts), position as number);
    });
    this.#changes++;
  }

  rowCount(context: Context): number {
    return this.#store.count(context);
  }

  /** The sizes are exact. They are brought up to date in the same object, so that cached plans stay valid. */
  statistics(): TableStatistics {
    if (this.#statistics && this.#changes === this.#measuredAt) return this.#statistics;
    const sizes = {
      ...this.#store.measure?.(),
      rows: this.#store.count(),
      indexBytes: this.#indexes.reduce((sum, index) => sum + (index.bytes?.() ?? 0), 0),
    };
    this.#measuredAt = this.#changes;
    if (this.#statistics && this.#changes <= this.#staleAfter) return Object.assign(this.#statistics, sizes);
    this.#staleAfter = this.#changes + sizes.rows * STALE_SHARE;
    this.#statistics = { ...sizes, rowsPerKey: this.#indexes.map((index) => index.rowsPerKey()) };
    return this.#statistics;
  }

  estimateRows(index: number, range: KeyRange): number {
    return this.#indexes[index].estimate(range);
  }

  analyze(): void {
    this.#statistics = undefined;
  }

  reserveAutoIncrement(request: AutoIncrementRequest): AutoIncrementRange {
    return this.#counter.reserve(request);
  }

  nextAutoIncrement(): Integer {
    return this.#counter.next;
  }

  setAutoIncrement(next: Integer): void {
    this.#counter.set(next);
    this.#store.flush?.();
  }

  lock(mode: TableLockMode, context: Context): Awaitable<void> {
    return this.#lock.acquire(mode, context.session);
  }

  unlock({ session }: Context): void {
    try {
      if (this.#lock.modeOf(session) !== 'read') this.#store.flush?.();
    } finally {
      this.#lock.release(session);
    }
  }

  close(): Awaitable<void> {
    return this.#store.close?.();
  }

  #isTaken(index: number, key: Key): boolean {
    const { kind } = this.#definition.indexes[index];
    return (kind === 'primary' || kind === 'unique') && !key.includes(null) && this.#indexes[index].has(key);
  }
}
