/** The forms of ALTER TABLE that manage partitions. */
import type { Task } from '@handlerton/core';
import type { QualifiedName } from '../../../catalog/schema.ts';
import { notPartitioned } from '../../../errors/partitions.ts';
import { algorithmRefused } from '../../../errors/schema.ts';
import type { AlterTableStatement, PartitionActionNode } from '../../../parser/syntax/index.ts';
import type { Completion } from '../../../session/result.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { StatementContext } from '../../context.ts';
import { distinctTargets, existingTable, lockNames, targetOf } from '../targets.ts';
import { exchange } from './exchange.ts';
import { type PartitionedSchema, type Rearrangement, rearrange } from './manage-partitions.ts';

export function* alterPartitions(
  { table, lock, algorithm }: Pick<AlterTableStatement, 'table' | 'lock' | 'algorithm'>,
  action: Rearrangement | (PartitionActionNode & { kind: 'exchange' }),
  context: StatementContext,
): Task<Completion> {
  const { session } = context;
  const name = targetOf(table, session);
  const names = action.kind === 'exchange' ? distinctTargets([table, action.table], session) : [name];
  yield* lockNames(session, () => names);
  const before = partitionedTable(name, session);
  if (algorithm === 'instant') throw algorithmRefused('ALGORITHM=INSTANT', 'partitions change', 'ALGORITHM=INPLACE');
  const isHashed = before.partitioning.rule.method === 'hash' || before.partitioning.rule.method === 'key';
  const copies = ['coalesce', 'reorganize', 'rebuild'].includes(action.kind) || (action.kind === 'add' && isHashed);
  if (copies && lock === 'none') throw algorithmRefused('LOCK=NONE', 'rows move between partitions', 'LOCK=SHARED');
  yield* action.kind === 'exchange' ? exchange(action, before, context) : rearrange(action, before, context);
  return { affectedRows: 0, info: `Records: 0  Duplicates: 0  Warnings: ${session.diagnostics.warningCount}` };
}

export function partitionedTable(name: QualifiedName, session: ServerSession): PartitionedSchema {
  const table = existingTable(name, session);
  if (!table.partitioning) throw notPartitioned(table.name);
  return table as PartitionedSchema;
}
