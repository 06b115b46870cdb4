/** The tables that an engine holds for one table of the catalog: itself, or else one for each leaf of its partitions. */
import { leavesOf } from '../partitions/partitioning.ts';
import type { StoredTable, TableSchema } from './schema.ts';

export function storesOf(table: TableSchema): StoredTable[] {
  const { engine, definition, partitioning } = table;
  if (!partitioning) return [table];
  return leavesOf(partitioning).map(({ storage }) => ({ engine, definition: { ...definition, ...storage } }));
}

/** What an engine is told that a leaf is called. */
export function storedName(table: string, leaf: string | undefined): string {
  return leaf === undefined ? table : `${table}#p#${leaf}`;
}
