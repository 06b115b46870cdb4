/** The three ways in which an ALTER TABLE reaches storage. */
import { type IndexedTable, type ReindexableTable, resultOf, type Task } from '@handlerton/core';
import { withCapability } from '../../../catalog/capabilities.ts';
import { type ForeignKey, placeOf, type TableSchema } from '../../../catalog/schema.ts';
import { noSuchColumn } from '../../../errors/definition.ts';
import { orderIgnored } from '../../../errors/schema.ts';
import { duplicateEntry } from '../../../executor/write/duplicate-entry.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { OpenTable } from '../../../session/table-use.ts';
import type { StatementContext } from '../../context.ts';
import { checksForeignKeys } from '../definition/foreign-keys.ts';
import { counterOf, createStorage, type Redefinition, setCounter, withNewStorage } from '../new-storage.ts';
import { parentOf } from '../relatives.ts';
import { columnPairs } from './comparison.ts';
import type { Method, MethodRequest } from './method.ts';

export interface AlterPlan extends MethodRequest {
  readonly method: Method;
  /** The tables whose foreign keys follow a new name. */
  readonly children: readonly Redefinition[];
}

/** Gives the number of rows that were copied. */
export function* carryOut(plan: AlterPlan, context: StatementContext): Task<number> {
  const { method, alteration } = plan;
  const { session } = context;
  if (method.work === 'rebuild') return yield* rebuild(plan, context);
  const { before, after, draft } = alteration;
  // The storage stays, and so do the choices that the engine made for it.
  const kept = { ...after, definition: { ...after.definition, options: before.definition.options } };
  try {
    if (method.work === 'reindex') yield* buildIndexes(method.table, before, kept, session);
    if (draft.autoIncrement !== undefined) yield* setCounter(before, draft.autoIncrement, session);
    yield* redefine({ before, after: kept }, plan.children, session);
  } finally {
    // However the statement ended, the engine discards the indexes that are not wanted when it next opens the table.
    if (method.work === 'reindex') yield* session.catalog.closeTable(before);
  }
  return 0;
}

function* redefine(table: Redefinition, others: readonly Redefinition[], session: ServerSession): Task<void> {
  if (table.before.definition.temporary) {
    yield* session.catalog.closeTable(table.before);
    session.temporaryTables.remove(table.before);
    session.temporaryTables.add(table.after);
    return;
  }
  const all = [table, ...others];
  yield* session.catalog.commit({ remove: all.map(({ before }) => before), put: all.map(({ after }) => after) });
}

function* buildIndexes(
  table: ReindexableTable,
  before: TableSchema,
  after: TableSchema,
  session: ServerSession,
): Task<void> {
  const { context } = yield* resultOf(session.tables.openForDdl(before));
  try {
    const conflict = yield* resultOf(table.buildIndexes(after.definition, context));
    if (conflict) throw duplicateEntry(after, conflict.index, conflict.row);
  } catch (error) {
    yield* resultOf(session.transaction.rollback());
    throw error;
  }
  yield* resultOf(session.transaction.commit());
}

function* rebuild(plan: AlterPlan, context: StatementContext): Task<number> {
  const { session, pipeline } = context;
  const { alteration, table: oldTable, children, addedKeys } = plan;
  const { before, after, draft } = alteration;
  const table = withNewStorage(after, session);
  const keepsCounter = columnPairs(alteration).some(({ column, old }) => column.autoIncrement && old?.autoIncrement);
  const autoIncrement = draft.autoIncrement ?? (keepsCounter ? counterOf(oldTable)?.nextAutoIncrement() : undefined);

  function* fill(): Task<number> {
    const from = yield* resultOf(session.tables.openForDdl(before));
    const to = yield* resultOf(session.tables.openForDdl(table));
    const sources = draft.columns.map(({ source }) => source);
    const rows = yield* pipeline.copyRows({ from, to, sources, orderBy: orderOf(plan, to, session) });
    if (checksForeignKeys(session)) yield* checkAddedKeys(to, addedKeys, context);
    // Numbers that the copy reserved and did not use are given back.
    if (!keepsCounter) yield* setCounter(table, autoIncrement ?? 1, session);
    return rows;
  }

  return yield* createStorage({ table, replaces: before, others: children, autoIncrement, fill }, session);
}

function orderOf(
  { alteration: { before }, demands }: AlterPlan,
  to: OpenTable,
  session: ServerSession,
): { column: number; descending: boolean }[] | undefined {
  if (!demands.orderBy) return undefined;
  if (withCapability<IndexedTable>(to.table, 'indexCursor')?.indexes.some(({ clustered }) => clustered)) {
    session.warn(orderIgnored(before.name));
    return undefined;
  }
  return demands.orderBy.map(({ column: name, descending }) => {
    const column = placeOf(before.columns, name);
    if (column < 0) throw noSuchColumn(name, 'order clause');
    return { column, descending };
  });
}

function* checkAddedKeys(child: OpenTable, keys: readonly ForeignKey[], context: StatementContext): Task<void> {
  const { session, pipeline } = context;
  for (const key of keys) {
    const parent = parentOf(child.schema, key, session);
    if (parent) yield* pipeline.checkForeignKey(child, key, yield* resultOf(session.tables.openForDdl(parent)));
  }
}
