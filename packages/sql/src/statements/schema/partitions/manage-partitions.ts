/**
 * ADD, DROP, TRUNCATE, COALESCE, REORGANIZE and REBUILD PARTITION.
 *
 * Each makes a new table that shares with the old one the leaves that it leaves alone. The rows of the leaves that are
 * redistributed are copied in, and one commit of the catalog drops the leaves that are no longer used.
 */
import { resultOf, type Task } from '@handlerton/core';
import { placeOf, type TableSchema } from '../../../catalog/schema.ts';
import {
  badPartitionList,
  coalesceNeedsHash,
  dropNeedsRangeOrList,
  lastPartition,
  nothingAdded,
  nothingCoalesced,
  partitionsNotAdjacent,
  reorganizeChangesHashCount,
  reorganizeChangesRange,
  reorganizeWhat,
} from '../../../errors/partitions.ts';
import type { PartitionActionNode } from '../../../parser/syntax/index.ts';
import { partitionsOf } from '../../../partitions/partitioned-table.ts';
import { isHashed, leavesNamed, leavesOf, type Partitioning } from '../../../partitions/partitioning.ts';
import type { StatementContext } from '../../context.ts';
import type { AlterLocks } from '../alter/alter-locks.ts';
import { draftOfPartitioning, type PartitionDraft } from '../definition/draft.ts';
import { counterOf, createStorage } from '../new-storage.ts';
import { boundOrder, completePartitioning } from './complete-partitioning.ts';
import { newPartitions, renewed } from './partition-draft.ts';

export type PartitionedSchema = TableSchema & { readonly partitioning: Partitioning };
export type Rearrangement = PartitionActionNode & {
  readonly kind: 'add' | 'drop' | 'coalesce' | 'reorganize' | 'truncate' | 'rebuild';
};

export function* rearrange(
  action: Rearrangement,
  before: PartitionedSchema,
  locks: AlterLocks,
  context: StatementContext,
): Task<void> {
  const { session, pipeline } = context;
  const partitions = yield* partitionsAfter(action, before, context);
  const definition = { ...before.definition, id: session.catalog.allocate(before, 'replacement').id };
  const partitioning = completePartitioning({ ...before.partitioning, partitions }, before, 'replacement', session);
  const table = { ...before, definition, partitioning };
  if (action.kind === 'reorganize') checkCoverage(action, before, partitioning);

  const kept = new Set(leavesOf(partitioning).map(({ storage }) => storage.id));
  const discardsRows = action.kind === 'drop' || action.kind === 'truncate';
  const moved = leavesOf(before.partitioning).flatMap(({ storage }, leaf) =>
    discardsRows || kept.has(storage.id) ? [] : leaf,
  );
  const counter = counterOf(yield* resultOf(session.catalog.openTable(before)))?.nextAutoIncrement();

  function* fill(): Task<number> {
    if (moved.length > 0) yield* copyMoved();
    yield* locks.stopAll();
    return 0;
  }
  function* copyMoved(): Task<void> {
    const whole = yield* resultOf(session.tables.openForDdl(before, 'read'));
    const from = { ...whole, table: partitionsOf(whole.table)?.within(moved).table ?? whole.table };
    const to = yield* resultOf(session.tables.openForDdl(table));
    yield* pipeline.copyRows({ from, to, sources: [...before.columns.keys()] });
    yield* resultOf(session.transaction.commit());
  }
  const autoIncrement = action.kind === 'truncate' && !action.names ? undefined : counter;
  yield* createStorage({ table, replaces: before, autoIncrement, fill }, session);
}

function* partitionsAfter(
  action: Rearrangement,
  before: PartitionedSchema,
  context: StatementContext,
): Task<readonly PartitionDraft[]> {
  const { rule, subRule } = before.partitioning;
  const old = draftOfPartitioning(before)?.partitions ?? [];
  const layout = { rule, subRule, leavesEach: old[0].leaves.length, engine: before.engine };
  switch (action.kind) {
    case 'add': {
      if (!action.count && action.partitions.length === 0) throw nothingAdded();
      const added = yield* newPartitions(action.partitions, old.length, action.count ?? 0, layout, context);
      return [...(isHashed(rule) ? renewed(old) : old), ...added];
    }
    case 'drop': {
      if (isHashed(rule)) throw dropNeedsRangeOrList();
      if (action.names.length >= old.length) throw lastPartition();
      const dropped = placesOf(action.names, old, 'drop');
      return old.filter((_, place) => !dropped.includes(place));
    }
    case 'coalesce':
      if (!isHashed(rule)) throw coalesceNeedsHash();
      if (action.count === 0) throw nothingCoalesced();
      if (action.count >= old.length) throw lastPartition();
      return renewed(old.slice(0, -action.count));
    case 'reorganize': {
      if (action.names.length === 0) throw reorganizeWhat();
      const places = placesOf(action.names, old, 'reorganize');
      const added = yield* newPartitions(action.partitions, 0, 0, layout, context);
      if (isHashed(rule) && added.length !== places.length) throw reorganizeChangesHashCount();
      if (places.some((place, n) => place !== places[0] + n)) throw partitionsNotAdjacent();
      return old.flatMap((partition, place) => (place === places[0] ? added : places.includes(place) ? [] : partition));
    }
    case 'truncate':
    case 'rebuild': {
      if (action.kind === 'rebuild' && !subRule) placesOf(action.names ?? [], old, 'rebuild');
      const named = action.names && new Set(leavesNamed(before.partitioning, action.names, before.name));
      return renewed(old, (leaf) => !named || named.has(leaf));
    }
  }
}

/** Ascending. */
function placesOf(names: readonly string[], partitions: readonly PartitionDraft[], action: string): number[] {
  const places = names.map((name) => placeOf(partitions, name));
  const wrong = places.findIndex((place, n) => place < 0 || places.indexOf(place) < n);
  if (wrong >= 0) throw badPartitionList(action, names[wrong]);
  return places.sort((a, b) => a - b);
}

function checkCoverage(
  action: Rearrangement & { kind: 'reorganize' },
  before: PartitionedSchema,
  after: Partitioning,
): void {
  const { rule, partitions } = before.partitioning;
  if (rule.method !== 'range') return;
  const last = Math.max(...action.names.map((name) => placeOf(partitions, name)));
  const newLast = last + after.partitions.length - partitions.length;
  const growth = boundOrder(rule, before)(after.partitions[newLast], partitions[last]);
  if (growth < 0 || (growth > 0 && last < partitions.length - 1)) throw reorganizeChangesRange();
}
