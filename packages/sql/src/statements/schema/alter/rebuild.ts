/** ALTER TABLE by copying the rows into new storage. */
import { type IndexedTable, type Integer, resultOf, type Task } from '@handlerton/core';
import { withCapability } from '../../../catalog/capabilities.ts';
import { placeOf } from '../../../catalog/schema.ts';
import { watchWrites } from '../../../catalog/watched-table.ts';
import { noSuchColumn } from '../../../errors/definition.ts';
import { orderIgnored } from '../../../errors/schema.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { OpenTable } from '../../../session/table-use.ts';
import type { StatementContext } from '../../context.ts';
import { checksForeignKeys } from '../definition/foreign-keys.ts';
import { counterOf, createStorage, setCounter, withNewStorage } from '../new-storage.ts';
import { parentOf } from '../relatives.ts';
import { ChangedRows, sharedKeyOf } from './changed-rows.ts';
import { columnPairs } from './comparison.ts';
import { type AlterPlan, claimDefinitions } from './plan.ts';

/** Gives the number of rows that were copied. */
export function* rebuild(plan: AlterPlan, context: StatementContext): Task<number> {
  const { session } = context;
  const { alteration, method, locks, addedKeys } = plan;
  if (method.lock !== 'none') {
    yield* locks.stopWrites(checksForeignKeys(session) ? addedKeys.map(({ parent }) => parent) : []);
    if (method.lock === 'exclusive') yield* locks.stopAll();
    return yield* replaceStorage(plan, undefined, context);
  }
  // No transaction may have a change under way that the watch has not seen.
  yield* locks.stopAll();
  const changed = new ChangedRows(alteration, sharedKeyOf(alteration));
  const unwatch = yield* watchWrites(session.catalog.tables, alteration.before, (row) => changed.note(row));
  try {
    locks.letIn();
    return yield* replaceStorage(plan, changed, context);
  } finally {
    unwatch();
  }
}

function* replaceStorage(plan: AlterPlan, changed: ChangedRows | undefined, context: StatementContext): Task<number> {
  const { session, pipeline } = context;
  const { alteration, method, children } = plan;
  const { before, after, draft } = alteration;
  const table = withNewStorage(after, session);
  const sources = draft.columns.map(({ source }) => source);
  const copy = { sources, algorithm: method.countsRows ? 'copy' : 'inplace' } as const;
  function* openBoth(): Task<{ from: OpenTable; to: OpenTable }> {
    const from = yield* resultOf(session.tables.openForDdl(before, 'read'));
    return { from, to: yield* resultOf(session.tables.openForDdl(table)) };
  }

  function* fill(): Task<number> {
    const first = yield* openBoth();
    const rows = yield* pipeline.copyRows({ ...copy, ...first, orderBy: orderOf(plan, first.to, session) });
    if (checksForeignKeys(session)) yield* checkAddedKeys(plan, first.to, context);
    yield* resultOf(session.transaction.commit());
    yield* claimDefinitions(plan, session);
    if (changed) {
      const { from: whole, to } = yield* openBoth();
      const from = yield* changed.withdraw(whole, to);
      if (from) yield* pipeline.copyRows({ ...copy, from, to });
    }
    // This also gives back the numbers that the copy reserved and did not use.
    yield* setCounter(table, (yield* counterAfter(plan, session)) ?? 1, session);
    return rows;
  }

  const autoIncrement = yield* counterAfter(plan, session);
  return yield* createStorage({ table, replaces: before, others: children, autoIncrement, fill }, session);
}

function* counterAfter({ alteration }: AlterPlan, { catalog }: ServerSession): Task<Integer | undefined> {
  const { before, draft } = alteration;
  const isKept = columnPairs(alteration).some(({ column, old }) => column.autoIncrement && old?.autoIncrement);
  return (
    draft.autoIncrement ??
    (isKept ? counterOf(yield* resultOf(catalog.openTable(before)))?.nextAutoIncrement() : undefined)
  );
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

function* checkAddedKeys(
  { addedKeys }: AlterPlan,
  child: OpenTable,
  { session, pipeline }: StatementContext,
): Task<void> {
  for (const key of addedKeys) {
    const parent = parentOf(child.schema, key, session);
    if (parent) yield* pipeline.checkForeignKey(child, key, yield* resultOf(session.tables.openForDdl(parent, 'read')));
  }
}
