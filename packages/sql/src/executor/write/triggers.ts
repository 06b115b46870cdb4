import type { Row, Task, Value } from '@handlerton/core';
import { lacksDefault, type TableSchema } from '../../catalog/schema.ts';
import { noDefault } from '../../errors/write-errors.ts';
import { zeroValue } from '../../expressions/index.ts';
import type { TriggerEvent, TriggerTiming } from '../../parser/syntax/index.ts';
import type { ServerSession } from '../../session/server-session.ts';

/** The triggers of a table that a statement writes to. The writes of a foreign key's cascade fire none. */
export class Triggers {
  /** Undefined if it has none, as most tables do. */
  static of(table: TableSchema, session: ServerSession): Triggers | undefined {
    return table.triggers?.length ? new Triggers(table, session) : undefined;
  }

  private constructor(
    private readonly table: TableSchema,
    private readonly session: ServerSession,
  ) {}

  has(event: TriggerEvent): boolean {
    return this.table.triggers?.some((trigger) => trigger.event === event) ?? false;
  }

  /** A BEFORE trigger may change `after`. */
  *fire(timing: TriggerTiming, event: TriggerEvent, before: Row | undefined, after: Row | undefined): Task<void> {
    for (const trigger of this.table.triggers ?? []) {
      if (trigger.timing === timing && trigger.event === event)
        yield* this.session.programs.fire(trigger, this.table, before, after as Value[] | undefined);
    }
  }

  /** A number that has yet to be generated shows as 0. Only afterwards is it a fault that a column has no value. */
  *beforeInsert(row: Value[], given: readonly number[]): Task<void> {
    const counter = this.table.columns.findIndex(({ autoIncrement }) => autoIncrement);
    const isPending = counter >= 0 && row[counter] === null;
    if (isPending) row[counter] = 0;
    yield* this.fire('before', 'insert', undefined, row);
    if (isPending && row[counter] === 0) row[counter] = null;
    for (const [place, column] of this.table.columns.entries()) {
      if (row[place] !== null || !lacksDefault(column) || given.includes(place)) continue;
      this.session.diagnostics.complain(noDefault(column.name));
      if (!column.nullable) row[place] = zeroValue(column.type);
    }
  }
}
