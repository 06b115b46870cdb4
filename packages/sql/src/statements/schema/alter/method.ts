/**
 * Chooses how an ALTER TABLE is carried out, and what the client is told of it.
 *
 * The two are separate. The work is the least that storage needs: none, new columns, new indexes, or a rebuild.
 * What the client sees is MySQL's division into COPY, which counts rows, and in place, which does not, and which
 * decides whether ALGORITHM and LOCK are refused. An engine that can reindex a table is taken to do in place whatever
 * InnoDB does: where that needs a rebuild, the rebuild lets others write.
 */

import type { ExtensibleTable, ReindexableTable, Table } from '@handlerton/core';
import { withCapability } from '../../../catalog/capabilities.ts';
import type { ColumnSchema, ForeignKey, IndexSchema, TableSchema } from '../../../catalog/schema.ts';
import { algorithmRefused, algorithmUnavailable, lockWithInstant } from '../../../errors/schema.ts';
import { lacksFirstValue } from '../../../executor/write/table-copy.ts';
import { isStrict } from '../../../expressions/environment.ts';
import { partitionColumns } from '../../../partitions/partitioning.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import { checksForeignKeys } from '../definition/foreign-keys.ts';
import { sharedKeyOf } from './changed-rows.ts';
import {
  type Alteration,
  changesInPlace,
  columnPairs,
  keepsIndexes,
  keepsOldColumns,
  keepsRows,
  onlyAddsColumns,
} from './comparison.ts';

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

export interface Method {
  readonly work: 'none' | 'extend' | 'reindex' | 'rebuild';
  /** What other connections are kept from during the work: nothing, writing, or reading too. */
  readonly lock: 'none' | 'shared' | 'exclusive';
  readonly countsRows: boolean;
}

export interface MethodRequest {
  readonly alteration: Alteration;
  readonly demands: Demands;
  readonly addedKeys: readonly ForeignKey[];
  readonly table: Table;
}

export function chooseMethod(request: MethodRequest, session: ServerSession): Method {
  const { alteration, demands, table } = request;
  const { draft } = alteration;
  const { algorithm, lock } = demands;
  if (algorithm === 'instant' && lock) throw lockWithInstant();
  // MySQL copies a temporary table whatever is asked.
  if (draft.temporary && algorithm !== 'instant' && algorithm !== 'inplace')
    return { work: 'rebuild', lock: 'exclusive', countsRows: true };
  const reason = reasonToCopy(request, session);
  const mayKeepRows = !reason && !demands.rebuild && keepsRows(alteration);
  const changesOnlyCatalog = mayKeepRows && keepsIndexes(alteration);
  const reindexable = withCapability<ReindexableTable>(table, 'buildIndexes');
  const isInPlace =
    !draft.temporary && (reindexable ? !reason : changesOnlyCatalog && draft.autoIncrement === undefined);
  checkAlgorithm(request, isInPlace, reason);

  if (!isInPlace || algorithm === 'copy') {
    if (lock === 'none')
      throw reindexable || algorithm
        ? algorithmRefused('LOCK=NONE', reason ?? 'a copy needs a lock', 'LOCK=SHARED')
        : algorithmUnavailable('LOCK=NONE', 'LOCK=SHARED');
    return { work: 'rebuild', lock: lock ?? 'shared', countsRows: true };
  }
  if (!reindexable && lock && lock !== 'exclusive')
    throw algorithmUnavailable(`LOCK=${lock.toUpperCase()}`, 'LOCK=EXCLUSIVE');
  if (changesOnlyCatalog || !reindexable) return { work: 'none', lock: 'exclusive', countsRows: false };
  const method = inPlaceMethod(request, reindexable, mayKeepRows, session);
  if (algorithm === 'instant' && method.work === 'rebuild')
    throw algorithmRefused('ALGORITHM=INSTANT', 'the rows have to be rewritten', 'ALGORITHM=INPLACE');
  return { ...method, countsRows: false };
}

function inPlaceMethod(
  { alteration, demands, table }: MethodRequest,
  reindexable: ReindexableTable,
  mayKeepRows: boolean,
  session: ServerSession,
): Pick<Method, 'work' | 'lock'> {
  const { before, after } = alteration;
  const isExtensible = !demands.rebuild && withCapability<ExtensibleTable>(table, 'addColumns');
  if (isExtensible && onlyAddsColumns(alteration, (column) => isUniform(column, session)))
    return { work: 'extend', lock: 'exclusive' };

  const added = after.indexes.filter(({ id }) => !before.indexes.some((old) => old.id === id));
  const canReindex = mayKeepRows && reindexable.canReindex(after.definition);
  const obstacle = reasonToStopWrites(alteration, canReindex ? added : after.indexes);
  if (obstacle && demands.lock === 'none') throw algorithmRefused('LOCK=NONE', obstacle, 'LOCK=SHARED');
  const lock = demands.lock ?? (obstacle ? 'shared' : 'none');
  if (canReindex && (reindexable.reindexesOnline || added.length === 0 || lock === 'exclusive'))
    return { work: 'reindex', lock };
  return { work: 'rebuild', lock: demands.lock ?? (sharedKeyOf(alteration) ? lock : 'shared') };
}

/** Whether a new column has the same value in every row, and may have it. */
function isUniform(column: ColumnSchema, session: ServerSession): boolean {
  return !column.generated && !column.autoIncrement && !lacksFirstValue(column, session);
}

function reasonToStopWrites(alteration: Alteration, built: readonly IndexSchema[]): string | undefined {
  const special = built.find(({ kind }) => kind === 'fulltext' || kind === 'spatial');
  if (special) return `a ${special.kind.toUpperCase()} index is built`;
  const numbersRows = columnPairs(alteration).some(({ column, old }) => column.autoIncrement && !old);
  return numbersRows ? 'an AUTO_INCREMENT column is added' : undefined;
}

function checkAlgorithm({ alteration, demands }: MethodRequest, isInPlace: boolean, reason: string | undefined): void {
  const { algorithm } = demands;
  if (!isInPlace && (algorithm === 'instant' || algorithm === 'inplace')) {
    const asked = `ALGORITHM=${algorithm.toUpperCase()}`;
    throw reason ? algorithmRefused(asked, reason, 'ALGORITHM=COPY') : algorithmUnavailable(asked, 'ALGORITHM=COPY');
  }
  if (algorithm === 'instant' && !isInstant(alteration, demands)) {
    throw algorithmUnavailable('ALGORITHM=INSTANT', 'ALGORITHM=COPY or INPLACE');
  }
}

/** Columns may come and go, but those that stay are stored as before and in their order, and no index comes or goes. */
function isInstant(alteration: Alteration, { rebuild }: Demands): boolean {
  const { before, after, draft } = alteration;
  const ids = ({ indexes }: TableSchema): string => indexes.map(({ id, parts }) => `${id}:${parts.length}`).join();
  return !rebuild && draft.autoIncrement === undefined && keepsOldColumns(alteration) && ids(before) === ids(after);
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
  if (Boolean(column.autoIncrement) !== Boolean(old.autoIncrement)) return 'gains or loses AUTO_INCREMENT';
  return old.nullable && !column.nullable && !isStrict(session) ? 'may have NULLs to replace' : undefined;
}
