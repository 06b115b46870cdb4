import type { TableStatistics } from '../contract/capabilities.ts';
import type { TableDefinition } from '../contract/definition.ts';
import type { Context, Engine, ReadRequest } from '../contract/engine.ts';
import type { Integer } from '../values/integer.ts';
import type { Row } from '../values/value.ts';
import type { Awaitable } from '../waiting/task.ts';

/**
 * Where an assembled table keeps its rows. A row's position is a whole number from zero up, which it keeps until it is
 * deleted. A change that throws must leave the store as it was. `RowHeap` is the built-in example.
 */
export interface RowStore {
  /** The AUTO_INCREMENT counter, which the table sets. If it is undefined on opening, the rows decide it. */
  autoIncrement?: Integer;
  /** How many rows there are, or how many a statement sees. */
  count(context?: Context): number;
  /** For a store that is appended to while others read: a statement sees no row from this position on. */
  visibleEnd?(context: Context): number;
  /** What SHOW TABLE STATUS says of the rows. */
  measure?(): Pick<TableStatistics, 'dataBytes' | 'freeBytes' | 'rowFormat'>;
  /** All rows. A call without a context comes from the table itself. */
  scan(request: ReadRequest, context?: Context): StoreCursor;
  /** Makes a function that reads rows by position. It may reuse its array, and gives undefined where there is no row. */
  reader(request: ReadRequest, context?: Context): (position: number) => Row | undefined;
  /** Returns the new row's position. */
  insert(row: Row, context?: Context): number;
  update(position: number, row: Row): void;
  delete(position: number): void;
  /** A statement that may have written is over. */
  flush?(): void;
  close?(): Awaitable<void>;
}

/** A scan of a `RowStore`. It never waits. */
export interface StoreCursor {
  next(): Row | undefined;
  position(): number;
}

/** The row stores of an engine's tables. */
export interface RowStores extends Pick<Engine, 'create' | 'rename' | 'drop' | 'beforeFork' | 'afterFork'> {
  open(definition: TableDefinition): RowStore;
}
