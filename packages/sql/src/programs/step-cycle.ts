import type { Awaitable, Row, SqlError, Task } from '@handlerton/core';
import { DEADLOCK, hasNumber } from '../errors/transactions.ts';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';
import { DONE } from '../statements/context.ts';

/**
 * What comes before and after each step of a program, and the way out for its result sets.
 *
 * A step of a procedure is a statement in its own right: it is undone by itself, and commits under autocommit. A step
 * of a function or a trigger, or of a procedure that one calls, is a part of the statement that is waiting for it.
 */
export class StepCycle implements ResultSink {
  /** The step has sent a result set, which has not been ended. */
  hasResult = false;
  #isStatement = false;

  /** @param client Undefined within another statement. */
  constructor(
    private readonly session: ServerSession,
    readonly client: ResultSink | undefined,
  ) {}

  /** @param text That of an SQL statement. */
  begin(text: string | undefined): void {
    const { diagnostics, activity } = this.session;
    diagnostics.beginStatement();
    this.#isStatement = text !== undefined;
    this.session.givenInsertId = undefined;
    if (this.client) activity.begin(activity.command, text ?? activity.statementText ?? '');
  }

  /** An expression over variables leaves nothing to end. */
  get needsEnding(): boolean {
    return this.#isStatement || this.session.tables.inUse;
  }

  /** @param failure Undefined if it succeeded. */
  *finish(failure: unknown): Task<void> {
    const { tables, transaction, interruption } = this.session;
    if (failure === undefined) interruption.throwIfInterrupted();
    else this.session.rowCount = -1;
    if (!this.client) return tables.endInnerStatement();
    try {
      yield* hasNumber(failure, DEADLOCK) ? transaction.end('rollback') : transaction.endStatement(!failure);
    } finally {
      tables.endStatement();
    }
    if (failure === undefined) this.closeResult();
  }

  /** No handler may take an error that ends the statement around the program. */
  isFatal(error: SqlError): boolean {
    return this.session.interruption.interrupted || (!this.client && error.errno === DEADLOCK);
  }

  closeResult(): void {
    if (this.hasResult) this.end(DONE, true);
  }

  columns(columns: readonly ResultColumn[]): void {
    this.hasResult = true;
    this.client?.columns(columns);
  }

  row(row: Row): Awaitable<void> {
    return this.client?.row(row);
  }

  end(completion: Completion, more: boolean): void {
    this.hasResult = false;
    this.client?.end(completion, more);
  }
}
