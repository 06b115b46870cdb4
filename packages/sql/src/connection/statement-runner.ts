import type { Task } from '@handlerton/core';
import type { TypedValue } from '../expressions/index.ts';
import { parseStatement } from '../parser/index.ts';
import { Pipeline } from '../pipeline/pipeline.ts';
import type { PreparedStatement } from '../session/prepared-statement.ts';
import type { Completion, ResultSink } from '../session/result.ts';
import type { Activity } from '../session/running/activity.ts';
import type { ServerSession } from '../session/server-session.ts';
import { DONE, type StatementRequest } from '../statements/context.ts';
import { dispatch, type Surroundings } from '../statements/dispatcher.ts';
import { prepare, requestFor } from '../statements/session/prepared.ts';
import { CachedQueries } from './cached-queries.ts';
import { ResultRelay } from './result-relay.ts';
import { StatementCycle } from './statement-cycle.ts';

const NO_PARAMETERS: readonly TypedValue[] = [];

/** Takes a connection's requests from their text to their end. */
export class StatementRunner implements Surroundings {
  readonly pipeline: Pipeline;
  readonly sink: ResultRelay;
  readonly #cycle: StatementCycle;
  #cached: CachedQueries | undefined;
  /** Where the next statement starts in the text that is being run, if there is another. */
  #next: number | undefined;

  constructor(readonly session: ServerSession) {
    this.pipeline = new Pipeline(session);
    this.sink = new ResultRelay(session);
    this.#cycle = new StatementCycle(session);
  }

  /** A statement is parsed only when its turn comes, since the one before may change how it is read. */
  query(sql: string, sink: ResultSink, multiple: boolean): Task<void> {
    this.#next = 0;
    return this.#run('Query', sql, sink, () => this.#readStatement(sql, multiple));
  }

  execute(prepared: PreparedStatement, parameters: readonly TypedValue[], sink: ResultSink): Task<void> {
    this.#next = undefined;
    return this.#run('Execute', prepared.sql, sink, () => requestFor(prepared, parameters, this.session));
  }

  *prepare(sql: string): Task<PreparedStatement> {
    const turn = this.#cycle.begin('Prepare', sql);
    if (turn) yield turn;
    try {
      const prepared = prepare(sql, this.session, this.pipeline);
      yield* this.#cycle.succeed(DONE, false);
      return prepared;
    } catch (error) {
      throw yield* this.#cycle.fail(error);
    }
  }

  *perform(
    command: Activity['command'],
    text: string,
    work: (surroundings: Surroundings) => Task<unknown>,
  ): Task<void> {
    const turn = this.#cycle.begin(command, text);
    if (turn) yield turn;
    try {
      yield* work(this);
      yield* this.#cycle.succeed(DONE, false);
    } catch (error) {
      throw yield* this.#cycle.fail(error);
    }
  }

  *#run(command: 'Query' | 'Execute', sql: string, sink: ResultSink, read: () => StatementRequest): Task<void> {
    const { session } = this;
    do {
      const turn = this.#cycle.begin(command, sql);
      if (turn) yield turn;
      session.counters.Questions++;
      this.sink.aim(sink);
      try {
        session.interruption.throwIfInterrupted();
        const completion = yield* this.#dispatch(read());
        yield* this.#cycle.succeed(completion, this.sink.hasResult);
        if (session.released) this.#next = undefined;
        sink.end(completion, this.#next !== undefined);
      } catch (error) {
        throw yield* this.#cycle.fail(error);
      }
    } while (this.#next !== undefined);
  }

  #dispatch(request: StatementRequest): Task<Completion> {
    const { statement } = request;
    if (this.session.variables.queryCacheType === 'OFF' || statement.kind !== 'query') return dispatch(request, this);
    this.#cached ??= new CachedQueries(this);
    return this.#cached.run(request, statement);
  }

  #readStatement(text: string, multiple: boolean): StatementRequest {
    const start = this.#next ?? 0;
    this.#next = undefined;
    const known = start === 0 ? this.pipeline.recognize(text) : undefined;
    if (known) return known;
    const { statement, next } = parseStatement(text, this.session.parserOptions, start, multiple);
    this.#next = next;
    const sql = start === 0 && next === undefined ? text : text.slice(start, next);
    this.session.activity.statementText = sql;
    return { sql, statement, parameters: NO_PARAMETERS, cache: 'text' };
  }
}
