import type { TableDefinition } from '@handlerton/core';
import { corruptFile } from '@handlerton/core/parts';
import type { SpaceRegistry } from '../allocation/space-registry.ts';
import type { PageStore } from '../buffer/page-store.ts';
import type { Space } from '../buffer/space.ts';
import { indexMissing } from '../errors.ts';
import { TABLESPACE_EXTENSION } from '../tablespace/tablespace-search.ts';
import type { TransactionSystem } from '../transaction/transaction-system.ts';
import { shapesOf } from './index-shape.ts';
import { StoredTable } from './stored-table.ts';
import { TableFile } from './table-file.ts';

/** Where an index build keeps its sorted runs. */
export const sortPathOf = (definition: TableDefinition): string => `${definition.path}.ibsort`;
const spacePathOf = (definition: TableDefinition): string => definition.path + TABLESPACE_EXTENSION;

/** The tables. One stays known after the server has closed it, since purge may still have work in it. */
export class Dictionary {
  private readonly tables = new WeakMap<Space, StoredTable>();

  constructor(
    private readonly store: PageStore,
    private readonly spaces: SpaceRegistry,
    private readonly transactions: TransactionSystem,
  ) {}

  /** Undefined if the table has been dropped. */
  tableWithId(spaceId: number): StoredTable | undefined {
    const space = this.spaces.withId(spaceId);
    return space && this.tableIn(space);
  }

  create(definition: TableDefinition): void {
    const { store, transactions } = this;
    const [path, temporary] = [spacePathOf(definition), definition.temporary === true];
    store.prepareChange();
    const id = transactions.systemSpace.takeSpaceId();
    // No file may ever carry an id that a crash could hand out again.
    if (!temporary) store.log?.syncNow(store.log.lsn);
    try {
      const space = this.spaces.create(id, path, temporary);
      const file = TableFile.create(space, definition, indexIdsOf(definition));
      if (!temporary) file.createdAt = transactions.markMoment();
      this.tables.set(space, new StoredTable(file));
      if (!space.file.durable) return;
      space.flush();
      store.disk.syncFolderOf(path);
    } catch (error) {
      this.spaces.remove(path);
      throw error;
    }
  }

  /** The server's definition prevails over the stored one, which is brought into line with it. */
  open(definition: TableDefinition): StoredTable {
    const space = this.spaces.open(spacePathOf(definition));
    const { file } = this.tableIn(space);
    const shapes = shapesOf(definition);
    const missing = shapes.find((shape) => file.tree(shape.id) === undefined);
    if (missing) throw indexMissing(missing.name, space.file.path);
    if (file.redefine(definition)) this.tables.set(space, new StoredTable(file));
    file.dropTreesExcept(shapes.map((shape) => shape.id));
    this.removeSortFile(definition);
    return this.tableIn(space);
  }

  rename(from: TableDefinition, to: TableDefinition): void {
    this.removeSortFile(from);
    const space = this.spaces.rename(spacePathOf(from), spacePathOf(to));
    if (space) this.tables.get(space)?.file.noteRename();
  }

  drop(definition: TableDefinition): void {
    this.removeSortFile(definition);
    this.spaces.remove(spacePathOf(definition));
  }

  private tableIn(space: Space): StoredTable {
    let table = this.tables.get(space);
    if (table === undefined) {
      const { log } = this.store;
      if (log && space.page(0).lsn > log.lsn) throw corruptFile(space.file.path, 'it is newer than the redo log');
      table = new StoredTable(TableFile.open(space));
      this.tables.set(space, table);
    }
    return table;
  }

  private removeSortFile(definition: TableDefinition): void {
    const { vfs } = this.store.disk;
    if (vfs.exists(sortPathOf(definition))) vfs.remove(sortPathOf(definition));
  }
}

function indexIdsOf(definition: TableDefinition): number[] {
  return shapesOf(definition).map((shape) => shape.id);
}
