import { withLeaves } from '../../partitions/partitioning.ts';
import type { Dictionary } from '../dictionary.ts';
import type { QualifiedName, TableSchema } from '../schema.ts';
import { storedName } from '../stores.ts';
import { type FileNames, TEMPORARY_FOLDER } from './file-names.ts';
import type { Placement } from './log-record.ts';
import { stagingPlace } from './storage-steps.ts';

/** A `replacement` is built beside what it will replace. */
export type Purpose = 'table' | 'replacement' | 'temporary';

/** Decides where the storage of a table, or of a leaf of its partitions, is to be. */
export class Places {
  constructor(
    private readonly dictionary: Dictionary,
    private readonly files: FileNames,
  ) {}

  forNew(table: QualifiedName, id: number, purpose: Purpose, leaf?: string): Placement {
    const { database, name } = table;
    if (purpose === 'temporary') return { database, name, path: `${TEMPORARY_FOLDER}/${id}` };
    const place = this.#lasting(table, id, leaf);
    return purpose === 'table' ? place : stagingPlace(place, id);
  }

  /** The table with all its storage in the places that suit its name. */
  settled(table: TableSchema): TableSchema {
    const placed = <S extends Placement & { id: number }>(storage: S, leaf?: string): S =>
      storage.database === table.database && storage.name === storedName(table.name, leaf)
        ? storage
        : { ...storage, ...this.#lasting(table, storage.id, leaf) };
    const definition = placed(table.definition);
    if (!table.partitioning) return definition === table.definition ? table : { ...table, definition };
    const partitioning = withLeaves(table.partitioning, (leaf) => ({
      ...leaf,
      storage: placed(leaf.storage, leaf.name),
    }));
    return { ...table, definition, partitioning };
  }

  #lasting({ database, name }: QualifiedName, id: number, leaf?: string): Placement {
    const folder = this.dictionary.database(database)?.folder;
    if (folder === undefined) throw new Error(`The database '${database}' cannot hold tables`);
    return { database, name: storedName(name, leaf), path: this.files.tablePath(folder, name, id, leaf) };
  }
}
