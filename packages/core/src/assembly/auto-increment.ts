import type { AutoIncrementRange, AutoIncrementRequest } from '../contract/capabilities.ts';
import type { TableDefinition } from '../contract/definition.ts';
import { keyOf } from '../encoding/keys.ts';
import { addIntegers, type Integer, remainderOfIntegers, subtractIntegers, toInteger } from '../values/integer.ts';
import type { Row, Value } from '../values/value.ts';
import type { RowStore } from './row-store.ts';
import { NO_ENTRY, type TableIndex } from './table-index.ts';

/**
 * The AUTO_INCREMENT counter of a table that has one writer at a time. Only a row that is written moves it, so no number
 * is lost. If the column leads no index, it counts within each value of the parts before it.
 */
export class AutoIncrementCounter {
  readonly #column: number;
  readonly #group: number;

  constructor(
    private readonly definition: TableDefinition,
    private readonly store: RowStore,
    private readonly indexes: readonly TableIndex[],
  ) {
    const column = definition.columns.findIndex(({ autoIncrement }) => autoIncrement);
    const leads = definition.indexes.some(({ parts }) => parts[0].column === column);
    this.#column = column;
    this.#group = leads ? -1 : definition.indexes.findIndex(({ parts }) => parts.some((p) => p.column === column));
    if (store.autoIncrement === undefined) this.set(1);
  }

  get next(): Integer {
    return this.store.autoIncrement ?? 1;
  }

  set(next: Integer): void {
    this.store.autoIncrement = next < 1 ? 1 : next;
    if (this.#column < 0) return;
    const rows = this.store.scan({ columns: [this.#column] });
    for (let row = rows.next(); row; row = rows.next()) this.pass(row);
  }

  /** Moves the counter past a row that was written. */
  pass(row: Row): void {
    if (this.#column < 0) return;
    const next = successor(row[this.#column]);
    if (next > this.next) this.store.autoIncrement = next;
  }

  reserve({ count, step, offset, row }: AutoIncrementRequest): AutoIncrementRange {
    const next = this.#group < 0 ? this.next : this.#nextInGroup(row);
    const behind = Number(remainderOfIntegers(subtractIntegers(offset, next), step));
    return { first: addIntegers(next, (behind + step) % step), count: this.#group < 0 ? count : 1 };
  }

  #nextInGroup(row: Row): Integer {
    const { parts } = this.definition.indexes[this.#group];
    const part = parts.findIndex(({ column }) => column === this.#column);
    const cursor = this.indexes[this.#group].cursor(!parts[part].descending);
    cursor.seek({ kind: 'equal', key: keyOf(row, parts.slice(0, part)) });
    const position = cursor.next();
    if (position === NO_ENTRY) return 1;
    return successor(this.store.reader({ columns: [this.#column] })(position)?.[this.#column] ?? null);
  }
}

function successor(value: Value): Integer {
  if ((typeof value !== 'number' && typeof value !== 'bigint') || value < 1) return 1;
  if (typeof value === 'number' && value < Number.MAX_SAFE_INTEGER) return Math.floor(value) + 1;
  return toInteger(BigInt(value) + 1n);
}
