/**
 * UPDATE and DELETE change a row as soon as it is found, unless a change could affect what is found next: a row that
 * moves ahead of the cursor would be met again. Then the positions are collected first, and the rows read anew.
 */

import type { Delete, Update, WriteTarget } from '../binder/tree/change.ts';
import type { BaseTable } from '../binder/tree/query.ts';
import { triggersAssign } from '../catalog/programs.ts';
import { unsafeChange } from '../errors/write-errors.ts';
import { AccessPaths } from './access/access-paths.ts';
import type { Plan, TableRead } from './plan.ts';
import type { Planning } from './planning.ts';
import { movesBetweenPartitions } from './pruning.ts';

/** Whether the statement joins tables to find its rows, and so may meet a row more than once. */
export function isJoined({ selection, targets }: Update | Delete): boolean {
  return targets.length > 1 || selection.from.members.length > 1;
}

export function arrangedForChange(plan: Plan, change: Update | Delete, planning: Planning): Plan {
  if (isJoined(change)) return plan;
  const [{ table, target }] = change.targets;
  const read = streamedRead(plan, table);
  const search = read && change.kind === 'update' ? withSemiConsistentRead(plan, read) : plan;
  if (!read || isUsedElsewhere(target, planning) || (change.kind === 'update' && movesRows(change, read, planning))) {
    return { kind: 'fetch', input: { kind: 'materialize', input: search }, table };
  }
  return search;
}

/** A key counts even if the table is so small that a scan is cheaper. */
export function requireKeyOrLimit({ selection: { from, limit }, targets }: Update | Delete, planning: Planning): void {
  const isKeyed = ({ table }: { table: BaseTable }): boolean =>
    new AccessPaths(table, from.conditions, undefined, planning).hasKey;
  if (!limit && !targets.every(isKeyed)) throw unsafeChange();
}

/** The table's read, if its rows reach the root of the plan one by one. */
function streamedRead(plan: Plan, table: BaseTable): TableRead | undefined {
  switch (plan.kind) {
    case 'table-read':
      return plan.table.use === table.use ? plan : undefined;
    case 'filter':
    case 'limit':
      return streamedRead(plan.input, table);
    case 'nested-loop':
      return streamedRead(plan.outer, table) ?? streamedRead(plan.inner, table);
    case 'hash-join':
      return streamedRead(plan.outer, table);
    default:
      return undefined;
  }
}

/** By a derived table, a program or a cascade. The checks of foreign keys are meant to see each row's change. */
function isUsedElsewhere(target: WriteTarget, { tables }: Planning): boolean {
  const reached = new Set([target]);
  const checks: (number | undefined)[] = [];
  for (const { parents, children } of reached) {
    checks.push(...parents.map(({ parent }) => parent?.use), ...children.map(({ child }) => child.use));
    for (const link of children) if (link.target) reached.add(link.target);
  }
  return tables.some((open, use) => use !== target.use && open?.schema === target.schema && !checks.includes(use));
}

function movesRows({ targets: [{ table, assignments }] }: Update, { access }: TableRead, planning: Planning): boolean {
  if (access.kind === 'lookup' && access.unique && planning.tables.length === 1) return false;
  if (movesBetweenPartitions(table.schema, assignments)) return true;
  const facts = planning.factsOf(table);
  // A merge has all its positions before it gives a row.
  if (access.kind === 'merge' || access.kind === 'text') return false;
  const index =
    access.kind === 'scan'
      ? facts.clustered
      : [...facts.indexes, ...facts.spatialIndexes].find(({ place }) => place === access.index);
  // An entry of a spatial index also moves with its row.
  const rowKey = access.kind === 'window' ? (facts.clustered?.parts ?? []) : [];
  const parts = [...(index?.order ?? index?.parts ?? []), ...rowKey];
  return parts.some(({ column }) => {
    const { name, generated, onUpdateNow } = table.schema.columns[column];
    if (triggersAssign(table.schema.triggers, 'update', name)) return true;
    return generated || onUpdateNow || assignments.some((assignment) => assignment.column === column);
  });
}

function withSemiConsistentRead(plan: Plan, read: TableRead): Plan {
  if (plan === read) return { ...read, semiConsistent: true };
  return plan.kind === 'limit' ? { ...plan, input: withSemiConsistentRead(plan.input, read) } : plan;
}
