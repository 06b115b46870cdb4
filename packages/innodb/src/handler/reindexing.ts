import type { KeyConflict, Row, Session, TableDefinition, Task } from '@handlerton/core';
import { clusteringIndex, shapesOf } from '../dictionary/index-shape.ts';
import { StoredIndex } from '../dictionary/stored-index.ts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import { localPrefixOf } from '../record/external-field.ts';
import { buildIndex } from '../row/build/index-build.ts';
import type { TransactionParts } from './innodb-transaction.ts';

/** Secondary indexes can come and go in place, so long as the same index goes on holding the rows. */
export function canReindex({ definition, localPrefix }: StoredTable, changed: TableDefinition): boolean {
  return clusteringIndex(definition)?.id === clusteringIndex(changed)?.id && localPrefixOf(changed) === localPrefix;
}

/** Builds the indexes that a definition adds. They are not used until the table is opened with that definition. */
export function* buildIndexes(
  table: StoredTable,
  changed: TableDefinition,
  { settings, system, store }: TransactionParts,
  session: Session,
): Task<(KeyConflict & { row: Row }) | undefined> {
  const { file } = table;
  const present = table.indexes.map((index) => index.id);
  const buildSettings = {
    sortBufferBytes: settings.number('innodb_sort_buffer_size'),
    fillFactor: settings.number('innodb_fill_factor'),
  };
  file.dropTreesExcept(present);
  for (const shape of shapesOf(changed).filter(({ id }) => !present.includes(id))) {
    const index = new StoredIndex(shape, table.clustered, file.addTree(shape.id));
    const row = yield* buildIndex(table, index, buildSettings, session);
    if (row !== undefined) return { index: shape.place, row };
    if (!changed.temporary) file.indexCreatedAt.set(shape.id, system.markMoment());
  }
  if (store.log && table.space.file.durable) yield store.log.sync(store.log.lsn);
  return undefined;
}
