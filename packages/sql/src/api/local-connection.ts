import { connectionEnded } from '../errors/session.ts';
import type { Channel } from './channel.ts';
import type { ChannelPool } from './channel-pool.ts';
import { Client } from './client.ts';
import { runTransaction } from './transaction.ts';
import type { Connection, Queryable } from './types.ts';

/** A connection for a caller in this process. */
export class LocalConnection extends Client implements Connection {
  readonly #channel: Channel;
  readonly #pool: ChannelPool;

  constructor(channel: Channel, pool: ChannelPool) {
    super(channel);
    this.#channel = channel;
    this.#pool = pool;
  }

  async transaction<T>(work: (transaction: Queryable) => T | Promise<T>): Promise<T> {
    if (this.#channel.connection.closed) throw connectionEnded();
    return this.#pool.lend(this.#channel.connection.session, (channel) => runTransaction(channel, work));
  }

  async close(): Promise<void> {
    await this.#channel.connection.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
