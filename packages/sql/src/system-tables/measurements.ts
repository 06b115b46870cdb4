import {
  type AutoIncrementTable,
  type IndexedTable,
  type IndexTraits,
  type Integer,
  SqlError,
  type StatisticalTable,
  type TableStatistics,
  type Task,
} from '@handlerton/core';
import { withCapability } from '../catalog/capabilities.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Relation } from '../catalog/schema.ts';

/** What only a table's engine knows about it. */
export interface Measurements {
  readonly statistics?: TableStatistics;
  readonly indexes?: readonly IndexTraits[];
  readonly nextAutoIncrement?: Integer;
  /** Why the table could not be opened. */
  readonly failure?: SqlError;
}

/** Takes no lock, so a listing never waits for DDL. A table that cannot be opened does not spoil it either. */
export function* measure(relation: Relation, catalog: Catalog): Task<Measurements> {
  if (relation.kind === 'view' || catalog.systemTable(relation)) return {};
  try {
    const table = yield* catalog.peekTable(relation);
    const counts = relation.columns.some((column) => column.autoIncrement);
    const counter = counts ? withCapability<AutoIncrementTable>(table, 'nextAutoIncrement') : undefined;
    return {
      statistics: withCapability<StatisticalTable>(table, 'statistics')?.statistics(),
      indexes: withCapability<IndexedTable>(table, 'indexCursor')?.indexes,
      nextAutoIncrement: counter?.nextAutoIncrement(),
    };
  } catch (failure) {
    if (failure instanceof SqlError) return { failure };
    throw failure;
  }
}
