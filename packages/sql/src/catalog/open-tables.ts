import { type Awaitable, resultOf, runTask, type Table, type Task } from '@handlerton/core';
import type { StoredTable } from './schema.ts';

/** The tables that are open. Each is opened once, however many connections ask at the same time. */
export class OpenTables {
  private readonly byId = new Map<number, Awaitable<Table>>();

  constructor(private readonly opening: (schema: StoredTable) => Task<Table>) {}

  get(schema: StoredTable): Awaitable<Table> {
    return this.byId.get(schema.definition.id) ?? this.open(schema);
  }

  has(schema: StoredTable): boolean {
    return this.byId.has(schema.definition.id);
  }

  /** Has `get` give one table in the place of another, if that is still open. */
  swap(id: number, old: Table, table: Table): void {
    if (this.byId.get(id) === old) this.byId.set(id, table);
  }

  *close(id: number): Task<void> {
    const entry = this.byId.get(id);
    // Whoever asked for a table that then failed to open has been told.
    const table = yield* resultOf(entry instanceof Promise ? entry.catch(() => undefined) : entry);
    this.byId.delete(id);
    yield* resultOf(table?.close?.());
  }

  /** Closes every table, even if some fail, and then throws the first failure. */
  *closeAll(): Task<void> {
    const failures: unknown[] = [];
    for (const id of this.byId.keys()) {
      try {
        yield* this.close(id);
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  private open(schema: StoredTable): Awaitable<Table> {
    const { id } = schema.definition;
    const outcome = runTask(this.opening(schema));
    this.byId.set(id, outcome);
    if (outcome instanceof Promise) {
      outcome.then(
        (table) => this.byId.set(id, table),
        () => this.byId.delete(id),
      );
    }
    return outcome;
  }
}
