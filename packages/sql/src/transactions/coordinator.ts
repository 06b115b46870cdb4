/**
 * A connection's transaction, over any number of engines.
 *
 * An engine joins when a statement first opens one of its tables, and from then on hears of the end of each statement
 * that uses it, and of the end of the transaction. The coordinator owns the metadata locks that last as long.
 *
 * Whatever an engine throws, a transaction that is ending does end: every engine leaves it, and its locks go.
 */
import {
  type Awaitable,
  type Engine,
  type IsolationLevel,
  resultOf,
  runTask,
  type Session,
  type Task,
  type Transaction,
  type TransactionOptions,
} from '@handlerton/core';
import { incompleteRollback, snapshotIgnored, transactionUnderWay } from '../errors/transactions.ts';
import { EngineTableLocks } from './engine-table-locks.ts';
import type { HeldLocks } from './metadata/held-locks.ts';
import { COMMIT_KEY } from './metadata/lock-key.ts';
import { INTENTION_EXCLUSIVE } from './metadata/lock-modes.ts';
import { Claim } from './metadata/metadata-locks.ts';
import { hasSavepoints, Participant } from './participant.ts';
import { Savepoints } from './savepoints.ts';
import type { TransactionLog } from './transaction-log.ts';

export interface Characteristics {
  readonly isolation: IsolationLevel;
  readonly readOnly: boolean;
}

/** The session's variables, as they are at each moment. */
export interface TransactionDefaults extends Characteristics {
  readonly autocommit: boolean;
}

export class TransactionCoordinator {
  /** Undefined while the binlog is off. */
  log: TransactionLog | undefined = undefined;
  readonly tableLocks: EngineTableLocks = new EngineTableLocks();
  readonly #participants = new Map<Engine, Participant>();
  /** The engines in the transaction, in the order that they joined. */
  readonly #joined: Participant[] = [];
  #savepoints = new Savepoints();
  /** Within a function or a trigger, which has savepoints of its own even under autocommit. */
  #inProgram = false;
  readonly #commitClaim = new Claim(COMMIT_KEY, INTENTION_EXCLUSIVE);
  /** `explicit` is after BEGIN, and `standalone` a statement that commits itself whatever `autocommit` says. */
  #kind: 'implicit' | 'explicit' | 'standalone' = 'implicit';
  /** Set for the transaction under way, or by SET TRANSACTION for the next. Otherwise the defaults apply. */
  #isolation: IsolationLevel | undefined;
  #readOnly: boolean | undefined;
  #wrote = false;
  #changedNonTransactional = false;

  constructor(
    private readonly session: Session,
    private readonly defaults: TransactionDefaults,
    private readonly locks: HeldLocks,
  ) {}

  get isolation(): IsolationLevel {
    return this.#isolation ?? this.defaults.isolation;
  }

  get readOnly(): boolean {
    return this.#readOnly ?? this.defaults.readOnly;
  }

  /** The running statement is a transaction of its own. */
  get singleStatement(): boolean {
    return this.#kind === 'implicit' ? this.defaults.autocommit : this.#kind === 'standalone';
  }

  /** A transaction of several statements is under way. */
  get active(): boolean {
    return this.#kind === 'explicit' || (this.#joined.length > 0 && !this.singleStatement);
  }

  /** It has changed rows that no rollback can restore. */
  get hasLastingChanges(): boolean {
    return this.#changedNonTransactional;
  }

  /** SET TRANSACTION, for the next transaction only. */
  setNext({ isolation, readOnly }: Partial<Characteristics>): void {
    if (this.active) throw transactionUnderWay();
    this.#isolation = isolation ?? this.#isolation;
    this.#readOnly = readOnly ?? this.#readOnly;
  }

  /** A session's default has been set, which overrides what SET TRANSACTION said of the next transaction. */
  defaultChanged(characteristic: keyof Characteristics): void {
    if (this.active) return;
    if (characteristic === 'isolation') this.#isolation = undefined;
    else this.#readOnly = undefined;
  }

  /** BEGIN. The transaction before it has ended. */
  begin({ isolation, readOnly }: Partial<Characteristics>): void {
    this.#kind = 'explicit';
    this.#isolation = isolation ?? this.isolation;
    this.#readOnly = readOnly ?? this.readOnly;
  }

  /** Makes the running statement a transaction of its own, as DDL is. The transaction before it has ended. */
  beginStandalone(): void {
    this.#kind = 'standalone';
  }

  /** WITH CONSISTENT SNAPSHOT: every engine joins now. */
  takeSnapshot(engines: readonly Engine[]): void {
    if (this.isolation !== 'REPEATABLE-READ') this.session.warn(snapshotIgnored());
    for (const engine of engines) {
      const participant = this.participant(engine);
      if (participant.transactional) this.#enlist(participant, this.isolation === 'REPEATABLE-READ');
    }
  }

  participant(engine: Engine): Participant {
    const participant = this.#participants.get(engine) ?? new Participant(this.session, engine);
    this.#participants.set(engine, participant);
    return participant;
  }

  /** The running statement is about to use an engine. */
  join(participant: Participant, writes: boolean): void {
    if (!participant.transactional) return;
    this.#wrote ||= writes;
    if (participant.inStatement) return;
    (participant.transaction ?? this.#enlist(participant, false)).beginStatement();
    participant.inStatement = true;
  }

  /** A row has been changed that no rollback can restore. */
  changedNonTransactional(): void {
    this.#changedNonTransactional = true;
  }

  /** Ends the running statement in the engines, and with it a transaction of that one statement. */
  *endStatement(succeeded: boolean): Task<void> {
    try {
      const ending = this.#leaveStatement(succeeded);
      if (ending) yield ending;
    } catch (error) {
      // The engine may have kept a part of the statement.
      yield* this.end('rollback');
      throw error;
    }
    if (!this.singleStatement) return;
    // A statement that used no table leaves SET TRANSACTION to the next.
    if (this.#joined.length === 0 && this.#kind === 'implicit') this.#releaseLocks();
    else yield* this.end(succeeded ? 'commit' : 'rollback');
  }

  /** COMMIT or ROLLBACK. */
  *end(outcome: 'commit' | 'rollback'): Task<void> {
    try {
      if (outcome === 'commit') {
        yield* this.#commitEngines();
      } else {
        if (!this.singleStatement) this.#warnOfLastingChanges();
        yield* this.#rollbackEngines();
      }
    } finally {
      this.#kind = 'implicit';
      this.#isolation = this.#readOnly = undefined;
      this.#releaseLocks();
    }
  }

  /** The commit that comes before DDL, BEGIN and LOCK TABLES. With nothing under way, it keeps SET TRANSACTION. */
  *commitImplicitly(): Task<void> {
    if (this.active) yield* this.end('commit');
    else this.#releaseLocks();
  }

  /** Commits in the engines, in the middle of DDL. The statement keeps its metadata locks, and may open tables again. */
  commit(): Awaitable<void> {
    return runTask(this.#commitEngines());
  }

  /** The counterpart of `commit`. */
  rollback(): Awaitable<void> {
    return runTask(this.#rollbackEngines());
  }

  /** Hides the savepoints from a function or a trigger, and gives the way back. */
  enterProgram(): () => void {
    const [savepoints, inProgram] = [this.#savepoints, this.#inProgram];
    this.#savepoints = new Savepoints();
    this.#inProgram = true;
    return () => {
      this.#savepoints = savepoints;
      this.#inProgram = inProgram;
    };
  }

  setSavepoint(name: string): void {
    if (!this.singleStatement || this.#inProgram) this.#savepoints.set(name, this.#joined, this.log);
  }

  releaseSavepoint(name: string): void {
    this.#savepoints.release(name);
  }

  /** An engine that joined after the savepoint is rolled back whole, and joins again when it is next used. */
  *rollbackToSavepoint(name: string): Task<void> {
    const marks = this.#savepoints.returnTo(name);
    this.log?.rollbackTo(marks.get(this.log) as number);
    for (const participant of [...this.#joined]) {
      const { transaction } = participant;
      if (marks.has(participant) && hasSavepoints(transaction)) {
        yield* resultOf(transaction.rollbackTo(marks.get(participant)));
      } else {
        this.#joined.splice(this.#joined.indexOf(participant), 1);
        yield* resultOf(participant.leave()?.rollback());
      }
    }
    this.#warnOfLastingChanges();
  }

  #enlist(participant: Participant, snapshotNow: boolean): Transaction {
    const { isolation, readOnly, singleStatement } = this;
    const options: TransactionOptions = { isolation, readOnly, singleStatement, snapshotNow };
    const transaction = participant.begin(options);
    this.#joined.push(participant);
    this.#isolation = isolation;
    this.#readOnly = readOnly;
    return transaction;
  }

  #leaveStatement(succeeded: boolean): Awaitable<void> {
    const logging = this.#unlockTables(this.log?.endStatement(succeeded));
    if (logging) return logging.then(() => this.#leaveStatement(succeeded));
    for (const participant of this.#joined) {
      if (!participant.inStatement) continue;
      participant.inStatement = false;
      const ending = participant.transaction?.endStatement(succeeded);
      if (ending) return ending.then(() => this.#leaveStatement(succeeded));
    }
    return undefined;
  }

  /** The statement has its place in the binlog, so others need not wait for the write. It does, even if unlocking fails. */
  #unlockTables(logging: Awaitable<void>): Awaitable<void> {
    try {
      this.tableLocks.releaseAll();
    } catch (error) {
      if (!logging) throw error;
      return logging.then(() => Promise.reject(error));
    }
    return logging;
  }

  /** With nothing for the binlog, the engines commit one after another. */
  *#commitEngines(): Task<void> {
    try {
      const ending = this.#leaveStatement(true);
      if (ending) yield ending;
      // A single statement that writes already keeps out the global read lock.
      if (this.#wrote && !this.singleStatement) {
        const waiting = this.locks.acquire(this.#commitClaim, this.locks.statement);
        if (waiting) yield waiting;
      }
      if (this.#joined.length > 1) this.#joined.sort(externalLast);
      if (this.log?.hasChanges) yield* this.log.commit(this.#joined);
      for (let next = this.#joined.pop(); next; next = this.#joined.pop()) {
        const committing = next.leave()?.commit();
        if (committing) yield committing;
      }
      this.#wrote = false;
    } catch (error) {
      yield* this.#rollbackEngines();
      throw error;
    }
  }

  *#rollbackEngines(): Task<void> {
    this.#wrote = false;
    try {
      const logging = this.#unlockTables(this.log?.rollback());
      if (logging) yield logging;
      for (let next = this.#joined.pop(); next; next = this.#joined.pop()) yield* resultOf(next.leave()?.rollback());
    } catch (error) {
      yield* this.#rollbackEngines();
      throw error;
    }
  }

  #warnOfLastingChanges(): void {
    if (this.#changedNonTransactional) this.session.warn(incompleteRollback());
  }

  #releaseLocks(): void {
    this.#changedNonTransactional = false;
    this.#savepoints.clear();
    this.locks.releaseAll(this.locks.transaction);
  }
}

/** The last commits first. Another system is the likeliest to refuse, and the others can then still roll back. */
function externalLast(a: Participant, b: Participant): number {
  return Number(a.engine.traits?.external ?? false) - Number(b.engine.traits?.external ?? false);
}
