import type { Awaitable, Task } from '@handlerton/core';
import type { Participant } from './participant.ts';

/** A connection's share of the binlog, as its transaction sees it. */
export interface TransactionLog {
  /** Whether a commit now would have anything to record. */
  readonly hasChanges: boolean;
  /**
   * Called, once or more, at the end of a statement, while it still holds its table locks. What it did to tables
   * without transactions takes its place in the log at once, and the promise says when it is written.
   */
  endStatement(succeeded: boolean): Awaitable<void>;
  /** Commits the engines together with the log. It takes each out of the array, and leaves only those to be undone. */
  commit(participants: Participant[]): Task<void>;
  /** Forgets what can be undone. It never fails. */
  rollback(): Awaitable<void>;
  savepoint(): number;
  rollbackTo(savepoint: number): void;
}
