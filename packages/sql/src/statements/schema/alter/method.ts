/**
 * Chooses how an ALTER TABLE is carried out, and what the client is told of it.
 *
 * The two are separate. The work is the least that storage needs: none, new indexes, or a rebuild. What the client sees
 * is MySQL's division into COPY, which counts rows, and in place, which does not, and which decides whether ALGORITHM
 * and LOCK are refused. An engine that can reindex a table is taken to do in place whatever InnoDB does.
 */

import type { ReindexableTable, Table } from '@handlerton/core';
import { withCapability } from '../../../catalog/capabilities.ts';
import type { ColumnSchema, ForeignKey, TableSchema } from '../../../catalog/schema.ts';
import { algorithmRefused, algorithmUnavailable, lockWithInstant } from '../../../errors/schema.ts';
import { partitionColumns } from '../../../partitions/partitioning.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import { checksForeignKeys } from '../definition/foreign-keys.ts';
import { isStrict } from '../definition/strictness.ts';
import { type Alteration, changesInPlace, columnPairs, keepsIndexes, keepsRows } from './comparison.ts';

/** What a statement asks for, apart from a new definition. */
export interface Demands {
  algorithm?: 'instant' | 'inplace' | 'copy';
  lock?: 'none' | 'shared' | 'exclusive';
  /** FORCE, ENGINE = or OPTIMIZE. */
  rebuild?: boolean;
  /** PARTITION BY or REMOVE PARTITIONING. */
  repartition?: boolean;
  orderBy?: readonly { readonly column: string; readonly descending: boolean }[];
}

export type Method = (
  | { readonly work: 'none' | 'rebuild' }
  | { readonly work: 'reindex'; readonly table: ReindexableTable }
) & { readonly countsRows: boolean };

export interface MethodRequest {
  readonly alteration: Alteration;
  readonly demands: Demands;
  readonly addedKeys: readonly ForeignKey[];
  readonly table: Table;
}

export function chooseMethod(request: MethodRequest, session: ServerSession): Method {
  const { alteration, demands, table } = request;
  const { after, draft } = alteration;
  const reindexable = withCapability<ReindexableTable>(table, 'buildIndexes');
  const reason = reasonToCopy(request, session);
  const mayKeepRows = !reason && !demands.rebuild && demands.algorithm !== 'copy' && keepsRows(alteration);
  const changesOnlyCatalog = mayKeepRows && keepsIndexes(alteration);
  const isInPlace = draft.temporary || !reindexable ? changesOnlyCatalog && draft.autoIncrement === undefined : !reason;
  checkDemands(request, isInPlace, reason);

  if (!isInPlace || demands.algorithm === 'copy') return { work: 'rebuild', countsRows: true };
  if (changesOnlyCatalog) return { work: 'none', countsRows: false };
  const canReindex = mayKeepRows && reindexable?.canReindex(after.definition);
  return canReindex && reindexable
    ? { work: 'reindex', table: reindexable, countsRows: false }
    : { work: 'rebuild', countsRows: false };
}

function checkDemands({ alteration, demands }: MethodRequest, isInPlace: boolean, reason: string | undefined): void {
  const { algorithm, lock } = demands;
  if (algorithm === 'instant' && lock) throw lockWithInstant();
  if (!isInPlace && (algorithm === 'instant' || algorithm === 'inplace')) {
    const asked = `ALGORITHM=${algorithm.toUpperCase()}`;
    throw reason ? algorithmRefused(asked, reason, 'ALGORITHM=COPY') : algorithmUnavailable(asked, 'ALGORITHM=COPY');
  }
  if (algorithm === 'instant' && !isInstant(alteration, demands)) {
    throw algorithmUnavailable('ALGORITHM=INSTANT', 'ALGORITHM=COPY or INPLACE');
  }
  if (lock !== 'none') return;
  if (algorithm === 'copy') throw algorithmRefused('LOCK=NONE', 'a copy needs a lock', 'LOCK=SHARED');
  if (reason) throw algorithmRefused('LOCK=NONE', reason, 'LOCK=SHARED');
  if (!isInPlace) throw algorithmUnavailable('LOCK=NONE', 'LOCK=SHARED');
  const { before, after } = alteration;
  if (after.indexes.some(({ kind, id }) => kind === 'fulltext' && !before.indexes.some((old) => old.id === id)))
    throw algorithmRefused('LOCK=NONE', 'a FULLTEXT index is added', 'LOCK=SHARED');
  if (columnPairs(alteration).some(({ column, old }) => column.autoIncrement && !old)) {
    throw algorithmRefused('LOCK=NONE', 'an AUTO_INCREMENT column is added', 'LOCK=SHARED');
  }
}

/** Columns may come and go, but those that stay are stored as before, and no index comes or goes. */
function isInstant(alteration: Alteration, { rebuild }: Demands): boolean {
  const { before, after } = alteration;
  const ids = ({ indexes }: TableSchema): string => indexes.map(({ id, parts }) => `${id}:${parts.length}`).join();
  const keepsNulls = columnPairs(alteration).every(({ column, old }) => !old || old.nullable === column.nullable);
  return !rebuild && keepsNulls && ids(before) === ids(after);
}

/** Why no engine can make the change in place, if that is so. */
function reasonToCopy({ alteration, demands, addedKeys }: MethodRequest, session: ServerSession): string | undefined {
  const { before, after } = alteration;
  const hasPrimaryKey = ({ indexes }: TableSchema): boolean => indexes[0]?.kind === 'primary';
  const placedBy = ({ partitioning }: TableSchema): string | undefined =>
    partitioning && partitionColumns(partitioning).join();
  if (before.engine !== after.engine) return 'the storage engine changes';
  if (demands.repartition || placedBy(before) !== placedBy(after)) return 'the partitioning changes';
  if (demands.orderBy) return 'the rows are to be sorted';
  if (hasPrimaryKey(before) && !hasPrimaryKey(after)) return 'the primary key is dropped and none is added';
  if (addedKeys.length > 0 && checksForeignKeys(session)) return 'a new foreign key is checked against the rows';
  const wasEnforced = (expression: string): boolean =>
    before.checks.some((check) => check.enforced && check.expression === expression);
  if (after.checks.some(({ enforced, expression }) => enforced && !wasEnforced(expression))) {
    return 'a new check is tried on the rows';
  }
  for (const [place, { column, old }] of columnPairs(alteration).entries()) {
    const isIndexed = after.indexes.some(({ parts }) => parts.some((part) => part.column === place));
    const reason = old ? reasonInChange(old, column, isIndexed, session) : reasonInAddition(column);
    if (reason) return `the column '${column.name}' ${reason}`;
  }
  return undefined;
}

function reasonInAddition(column: ColumnSchema): string | undefined {
  return column.generated?.stored || column.default?.kind === 'expression' ? 'is worked out for each row' : undefined;
}

function reasonInChange(
  old: ColumnSchema,
  column: ColumnSchema,
  isIndexed: boolean,
  session: ServerSession,
): string | undefined {
  if (!changesInPlace(old.type, column.type, isIndexed)) return 'changes its type';
  if (old.generated?.expression !== column.generated?.expression) return 'changes how it is generated';
  if (column.autoIncrement && !old.autoIncrement) return 'becomes AUTO_INCREMENT';
  return old.nullable && !column.nullable && !isStrict(session) ? 'may have NULLs to replace' : undefined;
}
