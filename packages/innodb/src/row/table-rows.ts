import type { Frame } from '../buffer/frame.ts';
import type { StoredIndex } from '../dictionary/stored-index.ts';
import type { StoredTable } from '../dictionary/stored-table.ts';
import type { Outcome } from '../lock/index-locks.ts';
import { EXCLUSIVE, GAP, INSERT_INTENTION, RECORD_ONLY } from '../lock/lock-mode.ts';
import type { LockOwner } from '../lock/record-lock.ts';
import { maxTransactionIdOf, SUPREMUM } from '../page/index-page.ts';
import { heapNumberOf, isDeleted, nextRecord } from '../page/record-header.ts';
import type { Transaction } from '../transaction/transaction.ts';
import type { TransactionSystem } from '../transaction/transaction-system.ts';
import { Versions } from './versions.ts';

const WRITE_LOCK = EXCLUSIVE | RECORD_ONLY;
const INSERT_LOCK = EXCLUSIVE | GAP | INSERT_INTENTION;

const instances = new WeakMap<StoredTable, TableRows>();

/** A table's records as transactions meet them: their versions, and who has a claim on each. */
export class TableRows {
  readonly versions: Versions;

  private constructor(
    readonly table: StoredTable,
    readonly system: TransactionSystem,
  ) {
    this.versions = new Versions(table, system.systemSpace.space);
  }

  static of(table: StoredTable, system: TransactionSystem): TableRows {
    const rows = instances.get(table) ?? new TableRows(table, system);
    instances.set(table, rows);
    return rows;
  }

  /** Takes a lock on a record or a supremum, if it can be had at once. */
  lock(transaction: Transaction, index: StoredIndex, frame: Frame, origin: number, mode: number): Outcome {
    const { locks } = index.tree;
    const heapNumber = heapNumberOf(frame.bytes, origin);
    const writer = origin === SUPREMUM ? undefined : this.implicitHolder(index, frame.bytes, origin);
    if (writer !== undefined) locks.grant(writer, frame.pageNumber, heapNumber, WRITE_LOCK);
    return locks.request(transaction, frame.pageNumber, heapNumber, mode);
  }

  /** Queues a request that `lock` found blocked. Afterwards the record must be looked up again. */
  wait(transaction: Transaction, index: StoredIndex, frame: Frame, origin: number, mode: number): Promise<void> {
    return index.tree.locks.wait(transaction, frame.pageNumber, heapNumberOf(frame.bytes, origin), mode);
  }

  lockOrWait(
    transaction: Transaction,
    index: StoredIndex,
    frame: Frame,
    origin: number,
    mode: number,
  ): Promise<void> | undefined {
    const outcome = this.lock(transaction, index, frame, origin, mode);
    return outcome === 'blocked' ? this.wait(transaction, index, frame, origin, mode) : undefined;
  }

  /** The wait, if any, before a record may be changed. The transaction holds the row, so no lock here is implicit. */
  waitToChange(transaction: Transaction, index: StoredIndex, frame: Frame, origin: number): Promise<void> | undefined {
    return this.waitIfBlocked(transaction, index, frame, origin, WRITE_LOCK);
  }

  /** The wait, if any, before a record may be inserted after `previous`. */
  waitToInsert(
    transaction: Transaction,
    index: StoredIndex,
    frame: Frame,
    previous: number,
  ): Promise<void> | undefined {
    if (index.spatial) return undefined;
    return this.waitIfBlocked(transaction, index, frame, nextRecord(frame.bytes, previous), INSERT_LOCK);
  }

  /** Makes a transaction's claim on a record that it wrote into a lock, which can outlive the record. */
  holdExplicitly(transaction: Transaction, index: StoredIndex, frame: Frame, origin: number): void {
    index.tree.locks.grant(transaction, frame.pageNumber, heapNumberOf(frame.bytes, origin), WRITE_LOCK);
  }

  private waitIfBlocked(
    transaction: Transaction,
    index: StoredIndex,
    frame: Frame,
    origin: number,
    mode: number,
  ): Promise<void> | undefined {
    const blocked = index.tree.locks.blocks(transaction, frame.pageNumber, heapNumberOf(frame.bytes, origin), mode);
    return blocked ? this.wait(transaction, index, frame, origin, mode) : undefined;
  }

  /** The active transaction that wrote a record, if one did. */
  private implicitHolder(index: StoredIndex, page: Uint8Array, origin: number): LockOwner | undefined {
    const { system, versions } = this;
    if (system.writers.size === 0) return undefined;
    if (index.clustered) return system.writers.get(this.table.writerOf(page, origin));
    if (maxTransactionIdOf(page) < system.lowestActiveId || !versions.startFrom(index, page, origin)) return undefined;
    const { writer } = versions;
    const holder = system.writers.get(writer);
    // The row's writer wrote this entry if a version that it replaced would have had the entry in another state.
    const live = !isDeleted(page, origin);
    while (holder !== undefined && versions.writer === writer) {
      if (!versions.older() || versions.has(index, page, origin) !== live) return holder;
    }
    return undefined;
  }
}
