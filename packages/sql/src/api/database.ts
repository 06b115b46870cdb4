import type { Vfs } from '@handlerton/core';
import { MemoryVfs } from '@handlerton/core/parts';
import { Server } from '../connection/server.ts';
import { serverStopped } from '../errors/session.ts';
import { type Duplex, openDuplex } from '../protocol/adapters/duplex.ts';
import { isLoopback, listenOnTcp, type TcpListener } from '../protocol/adapters/tcp.ts';
import { converse } from '../protocol/conversation.ts';
import type { Acceptor } from '../protocol/transport.ts';
import { Channel } from './channel.ts';
import { ChannelPool } from './channel-pool.ts';
import { LocalConnection } from './local-connection.ts';
import type { Connection, Database, DatabaseOptions, Listener } from './types.ts';

type Storage = Vfs & { close?(): Promise<void> };

const LOOPBACK = '127.0.0.1';
const OPTIONS = ['plugins', 'datadir', 'variables'];

/**
 * Starts a database that is made of the given plugins and no others.
 *
 * @example
 * import { memory } from '@handlerton/memory';
 *
 * const db = await createDatabase({ plugins: [memory()] });
 * const { rows } = await db.query('select 1 + ? as sum', [2]);
 * await db.close();
 */
export async function createDatabase(options: DatabaseOptions): Promise<Database> {
  checkOptions(options);
  const { plugins, datadir, variables } = options;
  const storage: Storage =
    datadir === undefined ? new MemoryVfs() : await (await import('@handlerton/core/node')).openDiskVfs(datadir);
  try {
    return new LocalDatabase(
      await Server.start({ plugins, vfs: storage, variables: { ...variables, datadir } }),
      storage,
    );
  } catch (error) {
    await storage.close?.();
    throw error;
  }
}

/** A misspelt `datadir` would otherwise give a database that forgets everything. */
function checkOptions(options: DatabaseOptions): void {
  if (!Array.isArray(options?.plugins)) throw new TypeError('The option plugins must be an array');
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new TypeError(`There is no option ${unknown}. The options are ${OPTIONS.join(', ')}`);
  const { datadir, variables } = options;
  if (datadir !== undefined && (typeof datadir !== 'string' || datadir === '')) {
    throw new TypeError('The option datadir must be the path of a directory');
  }
  if (variables?.datadir !== undefined) throw new TypeError('Give datadir as an option, not among the variables');
}

export class LocalDatabase extends LocalConnection implements Database {
  readonly stream = (): Duplex => openDuplex(this.#accept);
  readonly #accept: Acceptor = (transport) => converse(this.#server, transport);
  readonly #server: Server;
  readonly #storage: Storage;
  readonly #pool: ChannelPool;
  readonly #listeners = new Set<TcpListener>();
  #closing: Promise<void> | undefined;

  constructor(server: Server, storage: Storage) {
    const pool = new ChannelPool(server);
    super(new Channel(server), pool);
    this.#server = server;
    this.#storage = storage;
    this.#pool = pool;
  }

  /** The server behind a database that `createDatabase` made. */
  static serverOf(database: Database): Server {
    if (!(#server in database)) throw new TypeError('The database was not made by this copy of @handlerton/sql');
    return database.#server;
  }

  async connect(): Promise<Connection> {
    return new LocalConnection(new Channel(this.#server), this.#pool);
  }

  async listen(options: { readonly port?: number; readonly host?: string } = {}): Promise<Listener> {
    if (typeof options !== 'object') throw new TypeError('listen takes an object, such as { port: 3306 }');
    const { port = Number(this.#server.variable('port')), host: named = LOOPBACK } = options;
    const host = named === 'localhost' ? LOOPBACK : named;
    if (!isLoopback(host)) {
      throw new Error(`Cannot listen on '${host}': root has no password, so only a loopback address is allowed`);
    }
    const listener = await listenOnTcp(host, port, this.#accept);
    if (this.#closing) {
      await listener.close();
      throw serverStopped();
    }
    this.#listeners.add(listener);
    const close = async (): Promise<void> => {
      if (this.#listeners.delete(listener)) await listener.close();
    };
    return { host, port: listener.port, close };
  }

  override close(): Promise<void> {
    this.#closing ??= this.#shutDown();
    return this.#closing;
  }

  async #shutDown(): Promise<void> {
    try {
      await this.#server.stop();
    } finally {
      await Promise.all([...this.#listeners].map((listener) => listener.close()));
      await this.#storage.close?.();
    }
  }
}
