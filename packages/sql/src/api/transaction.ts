import { type Awaitable, resultOf, runTask, SqlError, type Task } from '@handlerton/core';
import { transactionOver } from '../errors/api.ts';
import type { Channel } from './channel.ts';
import { Client } from './client.ts';
import { ResultCollector } from './result-collector.ts';
import type { Queryable } from './types.ts';

type Work<T> = (transaction: Queryable) => T | Promise<T>;

/** What the levels of one transaction share. */
interface Outcome {
  savepoints: number;
  /** The error with which the server rolled everything back, as it does on a deadlock. */
  lostTo: SqlError | undefined;
}

export function runTransaction<T>(channel: Channel, work: Work<T>): Promise<T> {
  const outcome = { savepoints: 0, lostTo: undefined };
  return new Transaction(channel, outcome).enclose(work, 'BEGIN', 'COMMIT AND NO CHAIN', 'ROLLBACK AND NO CHAIN');
}

/**
 * One level of a transaction. Once the server has rolled it back, every later statement fails too, or a callback that
 * swallowed the error would go on to commit its second half alone.
 */
class Transaction extends Client {
  readonly #channel: Channel;
  readonly #outcome: Outcome;
  #over = false;

  constructor(channel: Channel, outcome: Outcome) {
    super(channel);
    this.#channel = channel;
    this.#outcome = outcome;
  }

  async transaction<T>(work: Work<T>): Promise<T> {
    if (this.#over) throw transactionOver();
    const savepoint = `SAVEPOINT handlerton_${++this.#outcome.savepoints}`;
    const inner = new Transaction(this.#channel, this.#outcome);
    return inner.enclose(work, savepoint, `RELEASE ${savepoint}`, `ROLLBACK TO ${savepoint}`);
  }

  async enclose<T>(work: Work<T>, begin: string, commit: string, rollback: string): Promise<T> {
    await this.query(begin);
    try {
      const result = await work(this);
      await this.#end(commit);
      return result;
    } catch (error) {
      // The caller needs the first error. A transaction that could not be rolled back ends with its connection.
      await this.#end(rollback).catch(() => {});
      throw error;
    }
  }

  protected override guard(statement: () => Awaitable<void>): Awaitable<void> {
    if (this.#over) throw transactionOver();
    if (this.#outcome.lostTo) throw this.#outcome.lostTo;
    return runTask(this.#watch(statement));
  }

  *#watch(statement: () => Awaitable<void>): Task<void> {
    const { connection } = this.#channel;
    const wasOpen = connection.inTransaction;
    try {
      yield* resultOf(statement());
    } catch (error) {
      if (wasOpen && !connection.inTransaction && error instanceof SqlError) this.#outcome.lostTo = error;
      throw error;
    }
  }

  /** Takes its turn after whatever the callback started and did not wait for. */
  async #end(sql: string): Promise<void> {
    await this.#channel.take(() => {
      this.#over = true;
      if (this.#outcome.lostTo) throw this.#outcome.lostTo;
      return this.#channel.statements.run(sql, undefined, new ResultCollector());
    });
  }
}
