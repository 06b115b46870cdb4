import { type Awaitable, resultOf, runTask, type Settings, type Task } from '@handlerton/core';
import type { Identity } from '../../accounts/identity.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { QualifiedName, Relation, TableSchema } from '../../catalog/schema.ts';
import { tableUsedByCaller } from '../../errors/programs.ts';
import {
  DEADLOCK,
  hasNumber,
  holdsGlobalReadLock,
  holdsLockedTables,
  readOnlyServer,
  readOnlyTransaction,
} from '../../errors/transactions.ts';
import type { TransactionCoordinator } from '../../transactions/coordinator.ts';
import type { HeldLocks } from '../../transactions/metadata/held-locks.ts';
import { databaseKey, GLOBAL_KEY, tableKey } from '../../transactions/metadata/lock-key.ts';
import { EXCLUSIVE, INTENTION_EXCLUSIVE, type LockMode } from '../../transactions/metadata/lock-modes.ts';
import { Claim } from '../../transactions/metadata/metadata-locks.ts';
import type { OpenTable, TableUse } from '../table-use.ts';
import { ExplicitLocks } from './explicit-locks.ts';
import { inLockOrder, type LeafReach, TableNeeds } from './table-needs.ts';
import { TemporaryTables } from './temporary-tables.ts';

const NO_USES: readonly TableUse[] = [];

/** The statement names it, or a view of it, and does not only reach it by a foreign key or a stored program. */
function isNamed({ alias, through }: TableUse): boolean {
  return alias !== undefined || through !== undefined;
}

/** A statement's way to its tables: it resolves their names, locks the names, and then opens the tables. */
export class TableAccess {
  readonly temporary: TemporaryTables = new TemporaryTables();
  readonly explicit: ExplicitLocks;
  /** The running statement has opened a table. */
  inUse = false;
  /** What the running statement has opened, and likewise each statement that is waiting for a function or a trigger. */
  #opened: readonly TableUse[] = NO_USES;
  readonly #callers: (readonly TableUse[])[] = [];
  readonly #needs = new WeakMap<readonly TableUse[], TableNeeds>();
  readonly #writeClaim = new Claim(GLOBAL_KEY, INTENTION_EXCLUSIVE);
  /** The names that DDL has locked under LOCK TABLES, and whether each was in use then. */
  #redefined: { readonly name: QualifiedName; readonly existed: boolean }[] | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly settings: Settings,
    private readonly transaction: TransactionCoordinator,
    private readonly locks: HeldLocks,
    private readonly identity: Identity,
  ) {
    this.explicit = new ExplicitLocks(locks);
  }

  /** A temporary table hides any other of its name. */
  resolve(database: string, name: string): Relation | undefined {
    return this.temporary.get({ database, name }) ?? this.catalog.relation(database, name);
  }

  /** Keeps the definitions as they are until the transaction ends. They may have changed while this waited. */
  lock(uses: readonly TableUse[]): Awaitable<void> {
    if (this.withinStatement) this.#checkCallers(uses);
    else if (this.explicit.restricted) this.explicit.checkUses(uses);
    const needs = this.#needsOf(uses);
    const isFirst = this.locks.transaction.claims.length === 0;
    return this.#lockNames(needs)?.catch((error) => {
      if (!isFirst || !hasNumber(error, DEADLOCK) || this.locks.transaction.claims.length === 0) throw error;
      // The transaction has read nothing yet, so it can let go and queue again with nobody the wiser.
      this.locks.releaseAll(this.locks.transaction);
      return this.lock(uses);
    });
  }

  /**
   * Opens locked tables for the running statement. The result is parallel to `uses`, with undefined for a view.
   *
   * @param prunes The caller will work out which partitions it needs, and then call `lockLeaves`.
   */
  open(uses: readonly TableUse[], prunes = false): Awaitable<readonly (OpenTable | undefined)[]> {
    const needs = this.#needsOf(uses);
    this.#opened = uses;
    if (needs.hasPartitions && !prunes) return runTask(this.#openWithLeaves(uses));
    for (const { schema, table } of needs.tables) {
      if (this.catalog.openTable(schema) !== table) return runTask(this.#openAnew(needs));
    }
    return this.#enter(needs);
  }

  lockLeaves(uses: readonly TableUse[], opened: readonly (OpenTable | undefined)[], reach: LeafReach): Awaitable<void> {
    return this.transaction.tableLocks.acquireAll(this.#needsOf(uses).leafLocks(opened, reach));
  }

  /**
   * For DDL: waits until no other connection uses the names, and keeps them out until the statement ends.
   *
   * @param mode A weaker one keeps out only writes, or only other DDL.
   */
  lockExclusive(names: readonly QualifiedName[], mode: LockMode = EXCLUSIVE): Awaitable<void> {
    if (names.length === 0) return undefined;
    if (this.explicit.restricted) {
      if (!this.#redefined) this.explicit.checkDefinitionChange(names);
      this.#redefined = [...(this.#redefined ?? []), ...names.map((name) => ({ name, existed: this.#exists(name) }))];
    }
    return this.#lockForDefinition(
      names.flatMap((name) => [
        new Claim(databaseKey(name.database), INTENTION_EXCLUSIVE),
        new Claim(tableKey(name), mode),
      ]),
    );
  }

  /** Leaves the statement with the weaker locks that it has on the name. */
  releaseExclusive(name: QualifiedName): void {
    const { id } = tableKey(name);
    this.locks.releaseWhere(this.locks.statement, ({ key, mode }) => key.id === id && mode === EXCLUSIVE);
  }

  /** For DDL on a database: keeps out all other DDL in it until the statement ends. */
  lockDatabase(name: string): Awaitable<void> {
    if (this.explicit.restricted) throw holdsLockedTables();
    return this.#lockForDefinition([new Claim(databaseKey(name), EXCLUSIVE)]);
  }

  /** Opens a table with no metadata lock. It need not be in the catalog. */
  openForDdl(schema: TableSchema, access: 'read' | 'write' = 'write'): Awaitable<OpenTable> {
    const opening = this.open([{ relation: schema, access }]);
    const only = (tables: readonly (OpenTable | undefined)[]): OpenTable => tables[0] as OpenTable;
    return opening instanceof Promise ? opening.then(only) : only(opening);
  }

  /** The running statement is one of a function or a trigger, and so a part of another. */
  get withinStatement(): boolean {
    return this.#callers.length > 0;
  }

  enterProgram(): void {
    this.#callers.push(this.#opened);
    this.#opened = NO_USES;
  }

  leaveProgram(): void {
    this.#opened = this.#callers.pop() ?? NO_USES;
  }

  /** A statement within another is over. Its locks stay with the outer one. */
  endInnerStatement(): void {
    this.#opened = NO_USES;
  }

  /** The statement is over, and has ended in the engines. */
  endStatement(): void {
    this.#opened = NO_USES;
    this.inUse = false;
    if (this.#redefined) {
      const changed = this.#redefined.filter(({ name, existed }) => existed !== this.#exists(name));
      const namesThat = (existed: boolean): QualifiedName[] =>
        changed.filter((entry) => entry.existed === existed).map(({ name }) => name);
      this.#redefined = undefined;
      this.explicit.followDefinitionChange(namesThat(true), namesThat(false));
    }
    this.locks.releaseAll(this.locks.statement);
  }

  /** A caller may be half way through a table, so that table must not change under it. */
  #checkCallers(uses: readonly TableUse[]): void {
    for (const use of uses) {
      if (use.access === 'read' || !isNamed(use)) continue;
      const isSame = (other: TableUse): boolean => other.relation === use.relation && isNamed(other);
      if (this.#callers.some((caller) => caller.some(isSame))) throw tableUsedByCaller(use.relation.name);
    }
  }

  #needsOf(uses: readonly TableUse[]): TableNeeds {
    let needs = this.#needs.get(uses);
    if (!needs) {
      needs = new TableNeeds(uses, (schema) => this.transaction.participant(this.catalog.engineOf(schema)));
      this.#needs.set(uses, needs);
    }
    return needs;
  }

  #lockNames({ claims, writes }: TableNeeds): Promise<void> | undefined {
    const { locks } = this;
    const waiting = writes ? this.#lockForWriting() : undefined;
    if (waiting) return waiting.then(() => locks.acquireAll(claims, locks.transaction));
    return locks.acquireAll(claims, locks.transaction);
  }

  #lockForDefinition(claims: readonly Claim[]): Awaitable<void> {
    const acquire = (): Promise<void> | undefined => this.locks.acquireAll(inLockOrder(claims), this.locks.statement);
    return this.#lockForWriting()?.then(acquire) ?? acquire();
  }

  #lockForWriting(): Promise<void> | undefined {
    if (this.transaction.readOnly) throw readOnlyTransaction();
    if (this.explicit.holdsGlobalReadLock) throw holdsGlobalReadLock();
    if (this.settings.get('super_read_only') && !this.identity.login.replicates)
      throw readOnlyServer('super-read-only');
    if (this.settings.get('read_only') && !this.identity.rights.has('CONNECTION_ADMIN'))
      throw readOnlyServer('read-only');
    return this.locks.acquire(this.#writeClaim, this.locks.statement);
  }

  *#openWithLeaves(uses: readonly TableUse[]): Task<readonly (OpenTable | undefined)[]> {
    const opened = yield* resultOf(this.open(uses, true));
    yield* resultOf(this.lockLeaves(uses, opened, (_, { reads }) => reads));
    return opened;
  }

  *#openAnew(needs: TableNeeds): Task<readonly (OpenTable | undefined)[]> {
    const tables = [];
    for (const { schema } of needs.tables) tables.push(yield* resultOf(this.catalog.openTable(schema)));
    needs.noteOpened(tables);
    return yield* resultOf(this.#enter(needs));
  }

  #enter({ tables, engineLocks, opened }: TableNeeds): Awaitable<readonly (OpenTable | undefined)[]> {
    for (const { participant, writes } of tables) {
      this.inUse = true;
      this.transaction.join(participant, writes);
    }
    return this.transaction.tableLocks.acquireAll(engineLocks)?.then(() => opened) ?? opened;
  }

  #exists({ database, name }: QualifiedName): boolean {
    return this.catalog.relation(database, name) !== undefined;
  }
}
