/**
 * Rows for a `for await` loop. The statement runs until a batch is ready, and is then held back until the loop has
 * taken it. While it is held it keeps its connection and its locks, and the loop's body may be waiting for either. So
 * as soon as anything waits for the statement, it is let go, and its remaining rows gather in memory.
 */
import type { Awaitable, Row, Session } from '@handlerton/core';
import { Gate } from '../protocol/transport.ts';
import type { ResultColumn, ResultSink } from '../session/result.ts';
import type { Channel } from './channel.ts';
import type { RowObject } from './types.ts';
import { type RowShape, shapeOf } from './values/row-objects.ts';

const BATCH_ROWS = 256;

/** `run` is called on the channel's turn, and sends its rows to the sink. */
export async function* streamRows(
  channel: Channel,
  run: (sink: ResultSink) => Awaitable<void>,
): AsyncGenerator<RowObject> {
  const stream = new RowStream(channel);
  const ended = stream.start(run);
  try {
    for (let batch = await stream.nextBatch(); batch.length > 0; batch = await stream.nextBatch()) {
      for (const row of batch) yield row;
    }
  } finally {
    stream.abandon();
    await ended;
  }
}

class RowStream implements ResultSink {
  readonly #filled = new Gate();
  readonly #emptied = new Gate();
  #shape: RowShape | undefined;
  #rows: RowObject[] = [];
  #holding = true;
  #running = false;
  #over = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly channel: Channel) {}

  /** Never rejects: a failure comes out of `nextBatch`, after the rows before it. */
  async start(run: (sink: ResultSink) => Awaitable<void>): Promise<void> {
    try {
      await this.channel.take(() => this.#run(run));
    } catch (error) {
      this.#failure = { error };
    }
    this.#over = true;
    this.#filled.open();
  }

  /** An empty batch is the end. */
  async nextBatch(): Promise<RowObject[]> {
    this.#emptied.open();
    while (this.#rows.length === 0 && !this.#over) await this.#filled.wait();
    if (this.#rows.length === 0 && this.#failure) throw this.#failure.error;
    return this.#rows.splice(0);
  }

  abandon(): void {
    this.#shape = undefined;
    if (this.#running) this.channel.connection.session.kill('query');
    this.#letGo();
  }

  columns(columns: readonly ResultColumn[]): void {
    this.#shape = shapeOf(columns);
  }

  row(row: Row): Awaitable<void> {
    if (!this.#shape) return undefined;
    this.#rows.push(this.#shape.objectOf(row));
    this.#filled.open();
    if (!this.#holding || this.#rows.length < BATCH_ROWS) return undefined;
    return this.channel.queued > 0 ? undefined : this.#emptied.wait();
  }

  end(): void {}

  async #run(run: (sink: ResultSink) => Awaitable<void>): Promise<void> {
    const { channel } = this;
    const stopWatching = channel.server.waits.onBlocked((waiter) => {
      if (this.#holdsUp(waiter)) this.#letGo();
    });
    channel.onQueued = () => this.#letGo();
    this.#running = true;
    try {
      await run(this);
    } finally {
      this.#running = false;
      channel.onQueued = undefined;
      stopWatching();
    }
  }

  /** A wait that reaches us through others began with a wait for us, so direct blockers are enough. */
  #holdsUp(waiter: Session): boolean {
    const blockers = this.channel.server.waits.waitOf(waiter)?.blockers() ?? [];
    return [...blockers].some(({ id }) => id === this.channel.connection.id);
  }

  #letGo(): void {
    this.#holding = false;
    this.#emptied.open();
  }
}
