import { SqlError, type Task } from '@handlerton/core';
import { internalError } from '../errors/session.ts';
import { DEADLOCK } from '../errors/transactions.ts';
import type { Completion } from '../session/result.ts';
import type { Activity } from '../session/running/activity.ts';
import type { ServerSession } from '../session/server-session.ts';
import { SlowWatch } from './slow-watch.ts';

/** What comes before and after every statement: `begin`, then `succeed` unless anything throws, and then `fail`. */
export class StatementCycle {
  #watch: SlowWatch | undefined;

  constructor(private readonly session: ServerSession) {}

  /** Gives a promise to wait for if it is time to let others run. */
  begin(command: Activity['command'], text: string): Promise<void> | undefined {
    const { session } = this;
    session.activity.begin(command, text);
    session.diagnostics.beginStatement();
    session.givenInsertId = undefined;
    this.#watch = session.shared.globals.get('slow_query_log') ? new SlowWatch(session) : undefined;
    return session.shared.slices.pause(session.activity.since);
  }

  /** Keeps what the statement did, and commits it under autocommit. */
  *succeed(completion: Completion, hasResult: boolean): Task<void> {
    const { session } = this;
    // An interrupted SLEEP returns 1. That is an answer by itself, but nothing to store or to choose rows by.
    if (session.tables.inUse) session.interruption.throwIfInterrupted();
    yield* session.transaction.endStatement(true);
    session.rowCount = hasResult ? -1 : completion.affectedRows;
    this.#end();
  }

  /** Undoes the statement, or after a deadlock its whole transaction. Gives the error that the client is to see. */
  *fail(cause: unknown): Task<SqlError> {
    const { diagnostics, transaction } = this.session;
    const error = this.asSqlError(cause);
    diagnostics.fail(error);
    try {
      yield* error.errno === DEADLOCK ? transaction.end('rollback') : transaction.endStatement(false);
    } catch (failure) {
      diagnostics.fail(this.asSqlError(failure));
    }
    this.session.rowCount = -1;
    this.#end();
    return error;
  }

  /** Any other exception is a fault of the server or a plugin, which whoever runs it should hear of. */
  asSqlError(cause: unknown): SqlError {
    if (cause instanceof SqlError) return cause;
    const error = internalError(cause);
    if (error.code === 'ER_UNKNOWN_ERROR') {
      const detail = cause instanceof Error ? cause.stack : error.message;
      this.session.shared.log.error(`A statement of connection ${this.session.id} failed: ${detail}`);
    }
    return error;
  }

  #end(): void {
    this.#watch?.end();
    this.session.tables.endStatement();
    this.session.interruption.endStatement();
    this.session.activity.end();
  }
}
