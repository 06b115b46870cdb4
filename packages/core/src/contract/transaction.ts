import type { Awaitable } from '../waiting/task.ts';
import type { Engine } from './engine.ts';
import type { Session } from './session.ts';

/** An engine with transactions. */
export interface TransactionalEngine<T extends Transaction = Transaction> extends Engine<T> {
  /** Called when a connection's transaction first touches the engine, so also for each statement under autocommit. */
  begin(session: Session, options: TransactionOptions): T;
}

/** The four levels of SQL. */
export type IsolationLevel = 'READ-UNCOMMITTED' | 'READ-COMMITTED' | 'REPEATABLE-READ' | 'SERIALIZABLE';

/** How a transaction was started. */
export interface TransactionOptions {
  readonly isolation: IsolationLevel;
  readonly readOnly: boolean;
  /** It is one statement under autocommit. */
  readonly singleStatement: boolean;
  /** WITH CONSISTENT SNAPSHOT: take the snapshot now, and not at the first read. */
  readonly snapshotNow: boolean;
}

/** One engine's share of a connection's transaction. The server calls one method at a time. */
export interface Transaction {
  /** A statement is about to use the engine. */
  beginStatement(): void;
  /** The statement is over. If it failed, its changes are undone, and earlier ones stay. */
  endStatement(succeeded: boolean): Awaitable<void>;
  /** Finishes once the changes are as durable as the engine's settings promise. */
  commit(): Awaitable<void>;
  /** Undoes everything. It may come in the middle of a statement, with no `endStatement`. */
  rollback(): Awaitable<void>;
}

/** A transaction that can be undone in part. `S` is the engine's own mark. */
export interface SavepointTransaction<S = unknown> extends Transaction {
  /** Marks the present state. It may be called within a statement, and a mark needs no release. */
  savepoint(): S;
  /** Undoes the changes since the mark, which stays valid. */
  rollbackTo(savepoint: S): Awaitable<void>;
}

/**
 * An engine that commits in two phases, so that it and the binlog agree after any crash. For each group of commits:
 *
 *     prepare each ──▶ flushLogs, once ──▶ the binlog is written and synced ──▶ commit each, in the binlog's order
 *
 * The binlog decides: a prepared transaction is committed if its XID is there, and otherwise rolled back. An engine
 * without these methods is committed just before the binlog is written, and a crash between the two parts them.
 */
export interface TwoPhaseEngine<T extends TwoPhaseTransaction = TwoPhaseTransaction> extends TransactionalEngine<T> {
  /**
   * Makes the prepares, commits and rollbacks so far durable: as far as the engine's settings promise for a commit,
   * or with `force` whatever they say. It may be called while other transactions run.
   */
  flushLogs(force: boolean): Awaitable<void>;
  /** The transactions that were prepared and not ended when the engine last stopped. Asked before any table is opened. */
  recover(): Awaitable<readonly PreparedTransaction[]>;
}

/** A transaction of a `TwoPhaseEngine`. Without a binlog it is never prepared, and `commit` does all. */
export interface TwoPhaseTransaction extends Transaction {
  /**
   * Does all of a commit that can fail, and stores the XID with the changes. It keeps its locks, and need not wait for
   * the disk; nor need the `commit` that follows, which must never turn into a rollback.
   */
  prepare(xid: number): Awaitable<void>;
}

/** A transaction that waits, after a crash, to be told its outcome. */
export interface PreparedTransaction extends Pick<Transaction, 'commit' | 'rollback'> {
  readonly xid: number;
}
