import type { IndexDefinition, TableDefinition } from '../contract/definition.ts';
import type { Engine } from '../contract/engine.ts';
import { keyOf } from '../encoding/keys.ts';
import { noSuchIndexKind } from '../errors/storage-errors.ts';
import { type LockPolicy, TableLock } from '../locks/table-lock.ts';
import { AssembledTable } from './assembled-table.ts';
import type { RowStore, RowStores } from './row-store.ts';
import type { IndexKind, TableIndex } from './table-index.ts';

const MAX_KEY_BYTES = 3072;

/** What `assembleEngine` takes. */
export interface EngineParts extends Pick<Engine, 'name' | 'aliases' | 'description' | 'traits' | 'adapt'> {
  readonly stores: RowStores;
  /** The kinds of index that USING chooses among. The first is the default. */
  readonly indexes?: readonly IndexKind[];
  /** Makes the lock of one table. By default it is a `TableLock`. */
  lock?(definition: TableDefinition): LockPolicy;
}

/**
 * Makes an engine with writes, indexes, statistics, AUTO_INCREMENT and table locks. MEMORY is made this way.
 *
 * @example
 * const engine = assembleEngine({ name: 'SCRATCH', stores: new RowHeaps(), indexes: [OrderedIndex, HashIndex] });
 */
export function assembleEngine(parts: EngineParts): Engine {
  const { name, aliases, description, stores, indexes: kinds = [] } = parts;
  const kindOf = (index: IndexDefinition): IndexKind => {
    if (index.kind === 'fulltext' || index.kind === 'spatial') throw noSuchIndexKind(name, index.kind);
    return kinds.find(({ algorithm }) => algorithm === index.algorithm) ?? kinds[0];
  };
  return {
    name,
    aliases,
    description,
    traits: { ...(kinds.length > 0 && { maxKeyBytes: MAX_KEY_BYTES, descendingKeys: true }), ...parts.traits },
    adapt(definition, session) {
      definition.indexes.forEach(kindOf);
      return parts.adapt?.(definition, session) ?? definition;
    },
    create: (definition) => stores.create?.(definition),
    rename: stores.rename?.bind(stores),
    drop: stores.drop?.bind(stores),
    beforeFork: () => stores.beforeFork?.(),
    afterFork: (state) => stores.afterFork?.(state),
    open(definition) {
      const indexes = definition.indexes.map((index) => new (kindOf(index))(definition, index));
      const store = stores.open(definition);
      fillIndexes(definition, store, indexes);
      return new AssembledTable(definition, store, indexes, parts.lock?.(definition) ?? new TableLock());
    },
  };
}

function fillIndexes(definition: TableDefinition, store: RowStore, indexes: readonly TableIndex[]): void {
  if (indexes.length === 0) return;
  const rows = store.scan({ columns: [...definition.columns.keys()], positions: true });
  for (let row = rows.next(); row; row = rows.next()) {
    for (const [place, { parts }] of definition.indexes.entries()) {
      indexes[place].insert(keyOf(row, parts), rows.position());
    }
  }
}
