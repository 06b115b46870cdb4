/** Locks as people read them: one for each record, with the names of its table and index, and its key. */

import type { TableDefinition } from '@handlerton/core';
import type { Dictionary } from '../dictionary/dictionary.ts';
import type { StoredIndex } from '../dictionary/stored-index.ts';
import { modeName } from '../lock/lock-mode.ts';
import { PredicateLock } from '../lock/predicate-locks.ts';
import type { LockOwner, RecordLock } from '../lock/record-lock.ts';
import type { StatementLock } from '../lock/statement-lock.ts';
import { recordsOf, SUPREMUM_HEAP_NUMBER } from '../page/index-page.ts';
import { heapNumberOf } from '../page/record-header.ts';
import { boundsText, type Field } from '../record/field.ts';
import { NULL, Tuple } from '../record/tuple.ts';
import type { Activity, ObservedTransaction } from './activity.ts';

/** A transaction that has not written has no id, and is shown with its connection's, this much higher. */
const READER_IDS = 2 ** 48;

export interface ListedLock {
  readonly id: string;
  /** Tells apart the structures that hold locks. Those of one bitmap have the same. */
  readonly instance: number;
  readonly transaction: ObservedTransaction;
  readonly table: TableDefinition;
  /** Undefined for a lock on the table. */
  readonly index?: string;
  readonly mode: string;
  readonly waiting: boolean;
  readonly data?: string;
}

export const shownId = (transaction: ObservedTransaction): number =>
  transaction.id || READER_IDS + transaction.session.id;

export class LockListing {
  private readonly instances = new WeakMap<object, number>();
  private lastInstance = 0;

  constructor(
    private readonly activity: Activity,
    readonly dictionary: Dictionary,
  ) {}

  *locksOf(transaction: ObservedTransaction): Generator<ListedLock> {
    for (const lock of transaction.intentionLocks) {
      yield* this.tableLock(transaction, lock, lock.exclusive ? 'IX' : 'IS', false);
    }
    for (const lock of transaction.statementLocks) yield* this.statementLock(transaction, lock);
    for (const lock of transaction.recordLocks) yield* this.recordLocks(transaction, lock, lock.heapNumbers());
  }

  /** The lock that a transaction waits for, if any, and those in its way. */
  waitOf(transaction: ObservedTransaction): { request: ListedLock; blockers: ListedLock[] } | undefined {
    const { waitingLock, statementLocks } = transaction;
    if (waitingLock) {
      const record = [waitingLock.first];
      const [request] = this.recordLocks(transaction, waitingLock, record);
      const blockers = waitingLock.home.blockersOf(waitingLock);
      return {
        request,
        blockers: blockers.flatMap((lock) =>
          this.asOwner(lock.owner, (owner) => this.recordLocks(owner, lock, record)),
        ),
      };
    }
    const lock = statementLocks.find((candidate) => candidate.owners.indexOf(transaction) > 0);
    if (lock === undefined) return undefined;
    const [request] = this.statementLock(transaction, lock);
    const ahead = lock.owners.slice(0, lock.owners.indexOf(transaction));
    return {
      request,
      blockers: ahead.flatMap((other) => this.asOwner(other, (owner) => this.statementLock(owner, lock))),
    };
  }

  private asOwner(owner: LockOwner, list: (transaction: ObservedTransaction) => Iterable<ListedLock>): ListedLock[] {
    const transaction = [...this.activity.transactions].find((candidate) => candidate === owner);
    return transaction ? [...list(transaction)] : [];
  }

  private *statementLock(transaction: ObservedTransaction, lock: StatementLock): Generator<ListedLock> {
    if (lock.owners.includes(transaction))
      yield* this.tableLock(transaction, lock, 'AUTO_INC', !lock.isHeldBy(transaction));
  }

  private *tableLock(
    transaction: ObservedTransaction,
    lock: { readonly spaceId: number },
    mode: string,
    waiting: boolean,
  ): Generator<ListedLock> {
    const table = this.dictionary.tableWithId(lock.spaceId)?.definition;
    const instance = this.instanceOf(lock);
    if (table && !table.temporary)
      yield { id: `${shownId(transaction)}:${lock.spaceId}:${instance}`, instance, transaction, table, mode, waiting };
  }

  private *recordLocks(
    transaction: ObservedTransaction,
    lock: RecordLock,
    heapNumbers: readonly number[],
  ): Generator<ListedLock> {
    const { home, pageNumber, waiting } = lock;
    const table = this.dictionary.tableWithId(home.spaceId);
    const index = table?.indexes.find(({ id }) => id === home.indexId);
    if (!table || !index || table.definition.temporary || heapNumbers.length === 0) return;
    const instance = this.instanceOf(lock);
    const keys =
      lock instanceof PredicateLock
        ? new Map([[lock.first, boundsText(lock.bounds, 0)]])
        : keysOn(index, pageNumber, new Set(heapNumbers));
    for (const heapNumber of heapNumbers) {
      const id = `${shownId(transaction)}:${home.spaceId}:${pageNumber}:${heapNumber}:${instance}`;
      const data = heapNumber === SUPREMUM_HEAP_NUMBER ? 'supremum pseudo-record' : keys.get(heapNumber);
      yield {
        id,
        instance,
        transaction,
        table: table.definition,
        index: index.name,
        mode: modeName(lock.mode),
        waiting,
        data,
      };
    }
  }

  private instanceOf(lock: object): number {
    const instance = this.instances.get(lock) ?? ++this.lastInstance;
    this.instances.set(lock, instance);
    return instance;
  }
}

/** The keys of some of a page's records, by heap number. */
export function keysOn(
  { tree, layout, keyFields }: StoredIndex,
  pageNumber: number,
  heapNumbers: ReadonlySet<number>,
): Map<number, string> {
  const page = tree.space.glance(pageNumber);
  const keys = new Map<number, string>();
  const key = new Tuple();
  for (const origin of recordsOf(page)) {
    if (!heapNumbers.has(heapNumberOf(page, origin))) continue;
    const { starts, lengths } = layout.parse(page, origin, key, keyFields);
    const fields = layout.fields
      .slice(0, keyFields)
      .map((field, at) => fieldText(field, page, starts[at], lengths[at]));
    keys.set(heapNumberOf(page, origin), fields.join(', '));
  }
  return keys;
}

/** As in MySQL, whole numbers and text are shown as such, and the rest as their stored bytes. */
function fieldText({ type, codec }: Field, page: Uint8Array, start: number, length: number): string {
  if (length === NULL) return 'NULL';
  if (type.kind === 'text') return `'${String(codec.read(page, start, length)).replace(/['\\]/g, '$&$&')}'`;
  if (['integer', 'enum', 'set', 'year'].includes(type.kind)) return String(codec.read(page, start, length));
  const digits = Array.from(page.subarray(start, start + length), (byte) => byte.toString(16).padStart(2, '0'));
  return `0x${digits.join('').toUpperCase()}`;
}
