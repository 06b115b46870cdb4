/**
 * One connection to one host. Its statements run one after another, in the order sent.
 *
 * Autocommit is off, so a transaction needs no BEGIN, and nothing lasts that was not followed by COMMIT.
 */
import type { IsolationLevel, Vfs } from '@handlerton/core';
import type { Connection } from 'mysql2';
import { endpointOf, type RemoteServer } from './address.ts';
import { DEADLOCK, type Failure, isGone } from './failures.ts';
import { type Outcome, Reply } from './reply.ts';
import type { Cells } from './row-queue.ts';

/** What the links of a database share. */
export interface Surroundings {
  readonly vfs: Vfs;
  connectSeconds(): number;
  readSeconds(): number;
  readonly counts: { Federated_queries: number; Federated_rows_received: number; Federated_failovers: number };
}

/** Literals and values are in these terms, whatever the remote's defaults. */
const SET_UP = "SET autocommit = 0, time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'";
/** A Galera node catches up before it answers, a slow reader is waited for, and ORDER BY looks at the whole of a key. */
const SET_UP_IF_KNOWN = ['wsrep_sync_wait = 1', 'net_write_timeout = 3600', 'max_sort_length = 8192'];
const WHERE_AM_I = 'SELECT CONNECTION_ID(), @@hostname, @@port';
/** An unwanted result that ends this soon is cheaper to read than to kill. */
const MILLISECONDS_BEFORE_KILL = 50;

export class Link {
  /** Why the connection is of no more use. */
  lost: Failure | undefined;
  /** The deadlock for which the remote rolled back. Nothing more is sent until ROLLBACK, even if nobody read it. */
  #deadlock: Failure | undefined;
  #isolation: IsolationLevel | undefined;
  #identity: readonly string[] = [];
  #latest: Reply | undefined;
  #idle: Promise<void> = Promise.resolve();
  #endStatement: ((failure?: Failure) => void) | undefined;

  static async open(host: string, server: RemoteServer, surroundings: Surroundings): Promise<Link> {
    const { createConnection } = (await import('mysql2')).default;
    const { user, password, ssl } = server;
    const connectTimeout = 1000 * surroundings.connectSeconds();
    const options = { charset: 'UTF8MB4_GENERAL_CI', flags: ['-LOCAL_FILES'], supportBigNumbers: true, connectTimeout };
    const connection = createConnection({ ...endpointOf(host), user, password, ssl, ...options });
    const link = new Link(host, server, connection, surroundings);
    try {
      await new Promise<void>((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve())));
      await link.ask(SET_UP);
      for (const setting of SET_UP_IF_KNOWN) await link.ask(`SET ${setting}`).catch(() => {});
      [link.#identity] = await link.ask(WHERE_AM_I);
      return link;
    } catch (error) {
      link.#lose(error as Failure);
      throw error;
    }
  }

  private constructor(
    readonly host: string,
    private readonly server: RemoteServer,
    private readonly connection: Connection,
    private readonly surroundings: Surroundings,
  ) {
    connection.on('error', (failure) => this.#lose(failure));
  }

  send(sql: string): Reply {
    const reply = new Reply(this.surroundings.vfs);
    this.#latest?.makeWay();
    this.#latest = reply;
    this.#idle = this.#idle.then(() => this.#run(sql, reply));
    return reply;
  }

  ask(sql: string): Promise<string[][]> {
    return this.send(sql).asText();
  }

  /** Between transactions. */
  async isolate(level: IsolationLevel): Promise<void> {
    if (level === this.#isolation) return;
    await this.ask(`SET SESSION TRANSACTION ISOLATION LEVEL ${level.replace('-', ' ')}`);
    this.#isolation = level;
  }

  /** A link that waits in the pool must not keep the process alive. */
  setInUse(inUse: boolean): void {
    if (inUse) this.#socket.ref();
    else this.#socket.unref();
  }

  /** The remote rolls back what was not committed. */
  async close(): Promise<void> {
    this.setInUse(true);
    this.#latest?.abandon();
    await this.#idle;
    // The remote would otherwise log an aborted connection.
    if (!this.lost) await new Promise((resolve) => this.connection.end(resolve));
    this.#lose(new Error('the connection was closed'));
  }

  get #socket(): { ref(): void; unref(): void; destroy(): void } {
    return Reflect.get(this.connection, 'stream');
  }

  #lose(failure: Failure): void {
    if (this.lost) return;
    this.lost = failure;
    this.connection.destroy();
    this.#socket.destroy();
    this.#endStatement?.(failure);
  }

  async #run(sql: string, reply: Reply): Promise<void> {
    if (sql === 'ROLLBACK') this.#deadlock = undefined;
    if (this.lost || this.#deadlock || reply.isAbandoned) return reply.end(this.lost ?? this.#deadlock);
    const { connection, surroundings } = this;
    const seconds = surroundings.readSeconds();
    const giveUp = (): void => this.#lose(new Error(`it sent nothing for ${seconds} s (federated_read_timeout)`));
    let isPaused = false;
    let killing: Promise<void> | undefined;
    let killTimer: ReturnType<typeof setTimeout> | undefined;
    const silence = setTimeout(() => isPaused || giveUp(), 1000 * seconds);
    reply.flow = {
      pause() {
        isPaused = true;
        connection.pause();
      },
      resume() {
        isPaused = false;
        silence.refresh();
        connection.resume();
      },
      cancel: () => {
        killTimer ??= setTimeout(() => {
          killing = this.#kill();
        }, MILLISECONDS_BEFORE_KILL);
      },
    };
    const failure = await this.#exchange(sql, reply, () => silence.refresh());
    clearTimeout(silence);
    clearTimeout(killTimer);
    if (failure?.errno === DEADLOCK) this.#deadlock = failure;
    if (failure && isGone(failure)) this.#lose(failure);
    // The last row may have paused it.
    if (isPaused && !this.lost) connection.resume();
    reply.end(failure);
    // A kill that came late would hit the next statement.
    await killing;
  }

  #exchange(sql: string, reply: Reply, onRow: () => void): Promise<Failure | undefined> {
    const { counts } = this.surroundings;
    counts.Federated_queries++;
    return new Promise((resolve) => {
      this.#endStatement = resolve;
      const query = this.connection.query({ sql, rowsAsArray: true, typeCast: false });
      query.on('error', resolve).on('end', () => resolve(undefined));
      query.on('result', (result: unknown) => {
        if (!Array.isArray(result)) {
          reply.outcome = result as Outcome;
          return;
        }
        counts.Federated_rows_received++;
        onRow();
        reply.add(result as Cells);
      });
    });
  }

  /** If it fails, the statement runs to its end or to the timeout. */
  async #kill(): Promise<void> {
    const killer = await Link.open(this.host, this.server, this.surroundings).catch(() => undefined);
    if (!killer) return;
    const [id, ...node] = this.#identity;
    // Behind a load balancer this may be another node, where the id is somebody else's.
    if (String(killer.#identity.slice(1)) === String(node))
      await killer.ask(`KILL QUERY ${Number(id)}`).catch(() => {});
    await killer.close();
  }
}
