import type { Awaitable, Row } from '@handlerton/core';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';

/** Stands between a statement and its sink, so that KILL can end the wait for a receiver that has stopped reading. */
export class ResultRelay implements ResultSink {
  /** The running statement has a result set. */
  hasResult = false;
  #target: ResultSink | undefined;

  constructor(private readonly session: ServerSession) {}

  /** Sends to `target` from now on. */
  aim(target: ResultSink | undefined): void {
    this.#target = target;
    this.hasResult = false;
  }

  columns(columns: readonly ResultColumn[]): void {
    this.hasResult = true;
    this.#target?.columns(columns);
  }

  row(row: Row): Awaitable<void> {
    this.session.counters.Rows_sent++;
    const ready = this.#target?.row(row);
    if (!(ready instanceof Promise)) return undefined;
    return this.session.activity.during('Sending to client', this.session.interruption.unlessInterrupted(ready));
  }

  end(completion: Completion, more: boolean): void {
    this.hasResult = false;
    this.#target?.end(completion, more);
  }
}
