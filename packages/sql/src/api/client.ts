import type { Awaitable } from '@handlerton/core';
import type { ResultSink } from '../session/result.ts';
import type { Channel } from './channel.ts';
import { ResultCollector } from './result-collector.ts';
import { streamRows } from './row-stream.ts';
import { ScriptRunner } from './script/script-runner.ts';
import type { Queryable, QueryResult, RowObject, Script } from './types.ts';

/** What a database, a connection and a transaction have in common. */
export abstract class Client implements Queryable {
  readonly #channel: Channel;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  async query<T = RowObject>(sql: string, values?: readonly unknown[]): Promise<QueryResult<T>> {
    const collector = new ResultCollector();
    const pending = this.#channel.take(() => this.#run(sql, values, collector));
    if (pending instanceof Promise) await pending;
    return collector.result as QueryResult<T>;
  }

  async exec(script: Script): Promise<QueryResult> {
    const collector = new ResultCollector();
    const runner = new ScriptRunner(this.#channel.connection.session, ({ sql }) =>
      this.#run(sql, undefined, collector),
    );
    await this.#channel.take(() => runner.run(script));
    return collector.result;
  }

  iterate<T = RowObject>(sql: string, values?: readonly unknown[]): AsyncIterableIterator<T> {
    return streamRows(this.#channel, (sink) => this.#run(sql, values, sink)) as AsyncIterableIterator<T>;
  }

  abstract transaction<T>(work: (transaction: Queryable) => T | Promise<T>): Promise<T>;

  /** Every statement goes through this, on its turn. */
  protected guard(statement: () => Awaitable<void>): Awaitable<void> {
    return statement();
  }

  #run(sql: string, values: readonly unknown[] | undefined, sink: ResultSink): Awaitable<void> {
    return this.guard(() => this.#channel.statements.run(sql, values, sink));
  }
}
