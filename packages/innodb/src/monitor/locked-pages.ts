/** The pages that have row locks, record by record. A gap means something only beside the records that bound it. */
import type { TableDefinition } from '@handlerton/core';
import type { Dictionary } from '../dictionary/dictionary.ts';
import type { StoredIndex } from '../dictionary/stored-index.ts';
import type { LockOwner, RecordLock } from '../lock/record-lock.ts';
import { recordsOf, SUPREMUM } from '../page/index-page.ts';
import { heapNumberOf, isDeleted } from '../page/record-header.ts';
import { keysOn } from './lock-listing.ts';

/** A record with one of its locks, or with none if it has none. */
export interface PageEntry {
  readonly table: TableDefinition;
  readonly index: string;
  readonly pageNumber: number;
  /** From 1, in the index's order. The supremum is last. */
  readonly position: number;
  /** Undefined for the supremum. */
  readonly data: string | undefined;
  readonly deleted: boolean;
  readonly lock: RecordLock | undefined;
}

export function lockedPages(owners: Iterable<LockOwner>, dictionary: Dictionary): PageEntry[] {
  const byPage = new Map<string, RecordLock[]>();
  for (const lock of [...owners].flatMap((owner) => owner.recordLocks)) {
    if (lock.heapNumbers().length === 0) continue;
    const page = `${lock.home.spaceId}:${lock.home.indexId}:${lock.pageNumber}`;
    byPage.set(page, [...(byPage.get(page) ?? []), lock]);
  }
  return [...byPage.values()].flatMap((locks) => {
    const [{ home }] = locks;
    const table = dictionary.tableWithId(home.spaceId);
    const index = table?.indexes.find(({ id }) => id === home.indexId);
    return table && index && !table.definition.temporary ? entriesOf(table.definition, index, locks) : [];
  });
}

function entriesOf(table: TableDefinition, index: StoredIndex, locks: readonly RecordLock[]): PageEntry[] {
  const [{ pageNumber }] = locks;
  const page = index.tree.space.glance(pageNumber);
  const records = [...recordsOf(page), SUPREMUM].map((origin) => ({
    heapNumber: heapNumberOf(page, origin),
    deleted: isDeleted(page, origin),
  }));
  const keys = keysOn(index, pageNumber, new Set(records.map((record) => record.heapNumber)));
  return records.flatMap(({ heapNumber, deleted }, place) => {
    const entry = { table, index: index.name, pageNumber, position: place + 1, data: keys.get(heapNumber), deleted };
    const own = locks.filter((lock) => lock.has(heapNumber));
    return (own.length > 0 ? own : [undefined]).map((lock) => ({ ...entry, lock }));
  });
}
