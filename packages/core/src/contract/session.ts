import type { SqlError } from '../errors/sql-error.ts';
import type { VariableValue } from './variables.ts';

/** A connection, as an engine sees it. */
export interface Session {
  /** The value of CONNECTION_ID(). */
  readonly id: number;
  /** The text of the statement that is running, if one is. */
  readonly statementText: string | undefined;
  /** This connection's value of a system variable. */
  variable(name: string): VariableValue;
  /** Adds a warning to the running statement. */
  warn(warning: SqlError): void;
  /**
   * Blocks the connection on a lock. The promise resolves once `granted` has been called on the result, and rejects on
   * a timeout, KILL, a lost connection or a deadlock. Every wait goes into one graph, whichever engine asks. A deadlock
   * is resolved before this returns, so the request must already be in the lock's queue.
   */
  wait(request: WaitRequest): Wait;
  /**
   * For long loops: a promise to wait for if the statement's time slice is over, so that other connections run.
   * Throws if the statement was killed. It reads the clock, so call it every few hundred rows or once a page.
   */
  pause(): Promise<void> | undefined;
  /** For I/O that it is safe to walk away from: the same promise, but it also rejects on KILL or a lost connection. */
  unlessInterrupted<T>(promise: Promise<T>): Promise<T>;
}

/** A lock request that cannot be granted yet. */
export interface WaitRequest {
  /** The state that SHOW PROCESSLIST gives, if not the statement's own. */
  readonly state?: string;
  /** After this long the wait fails with error 1205. */
  readonly timeoutSeconds: number;
  /** Set to false to leave a deadlock to the timeout. */
  readonly detectDeadlocks?: boolean;
  /** The connections that stand in the way at this moment. */
  blockers(): Iterable<Session>;
  /** What giving up would cost. The lightest waiter of a deadlock fails with 1213; of equals, the one that closed it. */
  weight(): number;
  /** The wait has failed: take the request out of its queue. Called at most once, and possibly within `Session.wait`. */
  withdraw(): void;
  /** Tells the victim, just before `withdraw`, who is in the deadlock, starting with the waiter that closed it. */
  onDeadlock?(cycle: readonly Session[]): void;
}

/** A wait that is under way. */
export interface Wait {
  readonly promise: Promise<void>;
  /** Ends the wait. It does nothing if the wait has failed. */
  granted(): void;
}
