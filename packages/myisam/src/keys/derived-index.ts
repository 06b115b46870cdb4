import type { IndexTraits, Key, TableDefinition } from '@handlerton/core';
import type { EntryCursor, TableIndex } from '@handlerton/core/parts';
import type { IndexFile } from './index-file.ts';
import { StoredIndex } from './stored-index.ts';

/** An index whose entries are worked out from the values of its columns. To the table, those values are its key. */
export abstract class DerivedIndex implements TableIndex {
  readonly traits: IndexTraits = { covers: [] };
  protected readonly entries: StoredIndex;

  /** @param columns The parts of an entry's key, as if they were a table's columns. */
  constructor(definition: TableDefinition, index: number, file: IndexFile, columns: TableDefinition['columns']) {
    const parts = columns.map((_, column) => ({ column }));
    const indexes = definition.indexes.with(index, { ...definition.indexes[index], parts });
    this.entries = new StoredIndex({ ...definition, columns, indexes }, index, file);
  }

  /** The keys of a row's entries. */
  abstract keysOf(values: Key): Key[];

  insert(values: Key, position: number): void {
    for (const key of this.keysOf(values)) this.entries.insert(key, position);
  }

  delete(values: Key, position: number): void {
    for (const key of this.keysOf(values)) this.entries.delete(key, position);
  }

  holds(key: Key, position: number): boolean {
    return this.entries.holds(key, position);
  }

  /** Over its entries. */
  cursor(reverse: boolean): EntryCursor {
    return this.entries.cursor(reverse);
  }

  /** Its keys are never unique, so none is ever taken. */
  has(): boolean {
    return false;
  }

  /** It is never read by ranges. */
  estimate(): number {
    return 1;
  }

  rowsPerKey(): number[] {
    return [];
  }

  bytes(): number {
    return this.entries.bytes();
  }
}
