import type { KeyConflict, Row, Session, TableDefinition, Task, WriteGate } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import { clusteringIndex, shapesOf } from '../dictionary/index-shape.ts';
import { StoredIndex } from '../dictionary/stored-index.ts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import { localPrefixOf } from '../record/external-field.ts';
import type { Tuple } from '../record/tuple.ts';
import type { IndexBuild } from '../row/build/index-build.ts';
import { buildIndex, rowOf } from '../row/build/index-build.ts';
import { RowLog } from '../row/build/row-log.ts';
import type { TableRows } from '../row/table-rows.ts';
import type { InnodbTransaction, TransactionParts } from './innodb-transaction.ts';
import { snapshotReader } from './snapshot-reader.ts';

/** Writers are shut out once the row log is this short, or has stopped getting shorter. */
const SHORT_BACKLOG = 16 * 1024;

type Duplicate = KeyConflict & { row: Row };

/** Secondary indexes can come and go in place, so long as the same index goes on holding the rows. */
export function canReindex({ definition, localPrefix }: StoredTable, changed: TableDefinition): boolean {
  if (changed.indexes.some(({ kind }) => kind === 'fulltext')) return false;
  return clusteringIndex(definition)?.id === clusteringIndex(changed)?.id && localPrefixOf(changed) === localPrefix;
}

/** Builds the indexes that a definition adds. They are not used until the table is opened with that definition. */
export class Reindexing {
  constructor(
    private readonly rows: TableRows,
    private readonly parts: TransactionParts,
    private readonly session: Session,
  ) {}

  *run(changed: TableDefinition, gate: WriteGate | undefined): Task<Duplicate | undefined> {
    const { table } = this.rows;
    const { system, store } = this.parts;
    const present = table.indexes.map((index) => index.id);
    table.file.dropTreesExcept(present);
    const indexes = shapesOf(changed)
      .filter(({ id }) => !present.includes(id))
      .map((shape) => new StoredIndex(shape, table.clustered, table.file.addTree(shape.id)));
    if (indexes.length === 0) return undefined;
    const duplicate = yield* gate ? this.fillOnline(indexes, gate) : this.fill(indexes);
    if (duplicate) return duplicate;
    if (!changed.temporary) for (const { id } of indexes) table.file.indexCreatedAt.set(id, system.markMoment());
    if (store.log && table.space.file.durable) yield store.log.sync(store.log.lsn);
    return undefined;
  }

  private *fill(indexes: readonly StoredIndex[], gate?: WriteGate): Task<Duplicate | undefined> {
    const build = this.startReading();
    try {
      yield* resultOf(gate?.open());
      for (const index of indexes) {
        const entry = yield* buildIndex(index, build);
        if (entry) return { index: index.place, row: rowOf(index, entry, build) };
      }
      return undefined;
    } finally {
      build.reader.commit();
    }
  }

  private *fillOnline(indexes: readonly StoredIndex[], gate: WriteGate): Task<Duplicate | undefined> {
    const { table } = this.rows;
    const log = new RowLog(table, indexes, this.parts.settings.number('innodb_online_alter_log_max_size'));
    table.observer = log;
    try {
      const duplicate = yield* this.fill(indexes, gate);
      if (duplicate) return duplicate;
      for (let before = Infinity; log.backlog > SHORT_BACKLOG && log.backlog < before; ) {
        before = log.backlog;
        yield* log.apply(this.session);
      }
      yield* resultOf(gate.close());
      yield* log.apply(this.session);
      const repeated = log.duplicate();
      return repeated && this.duplicateOf(...repeated);
    } finally {
      table.observer = undefined;
      log.close();
    }
  }

  private duplicateOf(index: StoredIndex, entry: Tuple): Duplicate {
    const build = this.startReading();
    try {
      return { index: index.place, row: rowOf(index, entry, build) };
    } finally {
      build.reader.commit();
    }
  }

  private startReading(): IndexBuild & { readonly reader: InnodbTransaction } {
    const { rows, parts, session } = this;
    return {
      rows,
      session,
      reader: snapshotReader(parts, session),
      sortBufferBytes: parts.settings.number('innodb_sort_buffer_size'),
      fillFactor: parts.settings.number('innodb_fill_factor'),
    };
  }
}
