/** The ways in which an ALTER TABLE reaches storage without a rebuild. */
import {
  type AddedColumn,
  type ExtensibleTable,
  type ReindexableTable,
  resultOf,
  runTask,
  type Task,
  type Value,
  type WriteGate,
} from '@handlerton/core';
import type { ColumnSchema, TableSchema } from '../../../catalog/schema.ts';
import { duplicateEntry } from '../../../executor/write/duplicate-entry.ts';
import { currentTime, zeroValue } from '../../../expressions/index.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { StatementContext } from '../../context.ts';
import { setCounter } from '../new-storage.ts';
import { columnPairs } from './comparison.ts';
import { type AlterPlan, claimDefinitions } from './plan.ts';
import { rebuild } from './rebuild.ts';

/** Gives the number of rows that were copied. */
export function* carryOut(plan: AlterPlan, context: StatementContext): Task<number> {
  const { session } = context;
  session.givesWay = plan.method.lock === 'none';
  try {
    if (plan.method.work === 'rebuild') return yield* rebuild(plan, context);
    yield* changeInPlace(plan, session);
    return 0;
  } finally {
    session.givesWay = false;
  }
}

function* changeInPlace(plan: AlterPlan, session: ServerSession): Task<void> {
  const { method, alteration, locks, children } = plan;
  const { before, after, draft } = alteration;
  // The storage stays, and so do the choices that the engine made for it.
  const kept = { ...after, definition: { ...after.definition, options: before.definition.options } };
  if (method.lock === 'shared') yield* locks.stopWrites();
  yield* locks.stopAll();
  try {
    if (method.work === 'reindex') yield* buildIndexes(plan, kept, session);
    yield* claimDefinitions(plan, session);
    if (method.work === 'extend') yield* addColumns(plan, kept, session);
    if (draft.autoIncrement !== undefined) yield* setCounter(before, draft.autoIncrement, session);
    const all = [{ before, after: kept }, ...children];
    yield* session.catalog.commit({ remove: all.map((each) => each.before), put: all.map((each) => each.after) });
  } catch (error) {
    // The engine takes back what it has done when it next opens the table.
    if (locks.isAlone) yield* session.catalog.closeTable(before);
    throw error;
  }
}

function* buildIndexes(
  { alteration, method, locks }: AlterPlan,
  after: TableSchema,
  session: ServerSession,
): Task<void> {
  const { table, context } = yield* resultOf(session.tables.openForDdl(alteration.before));
  const reindexable = table as ReindexableTable;
  const gate: WriteGate = { open: () => locks.letIn(), close: () => runTask(locks.stopAll()) };
  const isOpen = reindexable.reindexesOnline && method.lock !== 'exclusive';
  try {
    const conflict = yield* resultOf(reindexable.buildIndexes(after.definition, context, isOpen ? gate : undefined));
    if (conflict) throw duplicateEntry(after, conflict.index, conflict.row);
  } catch (error) {
    yield* resultOf(session.transaction.rollback());
    throw error;
  }
  yield* resultOf(session.transaction.commit());
}

function* addColumns({ alteration }: AlterPlan, after: TableSchema, session: ServerSession): Task<void> {
  const table = (yield* resultOf(session.catalog.openTable(alteration.before))) as ExtensibleTable;
  const added = columnPairs(alteration).flatMap(({ column, old }, place): AddedColumn | [] =>
    old ? [] : { column: place, value: firstValue(column, session) },
  );
  yield* resultOf(table.addColumns(after.definition, added));
}

/** What a new column holds in the rows that are there. */
function firstValue({ default: given, type, nullable }: ColumnSchema, session: ServerSession): Value {
  if (given?.kind === 'value') return given.value;
  if (given?.kind === 'now' && 'fractionDigits' in type) return currentTime(type, session);
  return nullable ? null : zeroValue(type);
}
