import {
  type Awaitable,
  type Engine,
  type EngineTraits,
  type Log,
  runTask,
  type Session,
  type TableDefinition,
  type Task,
  type Vfs,
} from '@handlerton/core';
import { FullTextIndex } from '../keys/full-text-index.ts';
import type { KeyCache } from '../keys/key-cache.ts';
import { SpatialIndex } from '../keys/spatial-index.ts';
import { StoredIndex } from '../keys/stored-index.ts';
import { FileStore, type LockSettings } from './file-store.ts';
import { MyisamTable } from './myisam-table.ts';
import { TableFiles } from './table-files.ts';
import { wordRules } from './text-search.ts';

const SLICE_MILLISECONDS = 20;

export class MyisamEngine implements Engine {
  readonly name = 'MyISAM';
  readonly description = 'Heap files with B-tree indexes and table locks';
  readonly traits: EngineTraits = {
    exact: true,
    maxKeyBytes: 1000,
    descendingKeys: true,
    noVirtualKeys: true,
    groupedAutoIncrement: true,
    fullText: 'anywhere',
    spatial: true,
  };
  readonly #inUse = new Set<TableFiles>();

  constructor(
    private readonly vfs: Vfs,
    private readonly cache: KeyCache,
    private readonly locks: LockSettings,
    private readonly log: Log,
  ) {}

  adapt(definition: TableDefinition, session: Session): TableDefinition {
    const indexes = definition.indexes.map((index) =>
      index.kind === 'fulltext' ? { words: wordRules(session), ...index } : index,
    );
    return { ...definition, indexes };
  }

  create(definition: TableDefinition): void {
    TableFiles.create(this.vfs, definition);
  }

  open(definition: TableDefinition): Awaitable<MyisamTable> {
    return runTask(this.#open(definition));
  }

  rename(from: TableDefinition, to: TableDefinition): void {
    TableFiles.rename(this.vfs, from, to);
  }

  drop(definition: TableDefinition): void {
    TableFiles.drop(this.vfs, definition);
  }

  beforeFork(): void {
    for (const files of this.#inUse) if (!files.isCrashed) files.settle();
  }

  *#open(definition: TableDefinition): Task<MyisamTable> {
    const files: TableFiles = new TableFiles(this.vfs, definition, this.cache, () => this.#inUse.delete(files));
    this.#inUse.add(files);
    try {
      const store = new FileStore(definition, files, this.locks);
      const indexes = definition.indexes.map(
        ({ kind }, index) =>
          new (kind === 'fulltext' ? FullTextIndex : kind === 'spatial' ? SpatialIndex : StoredIndex)(
            definition,
            index,
            files.keys,
          ),
      );
      const table = new MyisamTable({ definition, files, store, indexes }, this.log);
      yield* table.recover(timeSlices());
      return table;
    } catch (error) {
      files.close();
      throw error;
    }
  }
}

/** As `Session.pause`, for work that has no session. */
function timeSlices(): () => Promise<void> | undefined {
  let due = Date.now() + SLICE_MILLISECONDS;
  return () => {
    if (Date.now() < due) return undefined;
    due = Date.now() + SLICE_MILLISECONDS;
    return new Promise((resolve) => setTimeout(resolve));
  };
}
