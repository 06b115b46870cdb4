import type { Plugin, StartedPlugin } from '@handlerton/core';
import { assembleEngine, HashIndex, OrderedIndex, RowHeaps, TableLock } from '@handlerton/core/parts';
import { limitOf, MAX_HEAP_TABLE_SIZE, withLimit } from './size-limit.ts';

/**
 * The MEMORY storage engine: rows in an array, hash and B-tree indexes, and table locks. A restart leaves its tables empty.
 *
 * @example
 * const db = await createDatabase({ plugins: [memory()] });
 */
export function memory(): Plugin {
  return { name: 'memory', variables: [MAX_HEAP_TABLE_SIZE], start: () => startOn(new RowHeaps(limitOf)) };
}

function startOn(stores: RowHeaps): StartedPlugin {
  const counts = { immediate: 0, waited: 0 };
  const engine = assembleEngine({
    name: 'MEMORY',
    aliases: ['HEAP'],
    description: 'Rows in memory, with hash indexes. A restart empties them',
    traits: { exact: true, noLargeValues: 'if-strict', noVirtualKeys: true, volatile: true },
    stores,
    indexes: [HashIndex, OrderedIndex],
    lock: () => new TableLock({ counts }),
    adapt: withLimit,
  });
  return {
    engines: [engine],
    status: () => ({ Table_locks_immediate: counts.immediate, Table_locks_waited: counts.waited }),
  };
}
