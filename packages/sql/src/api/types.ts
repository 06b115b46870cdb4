/** What programs see of a database. */
import type { Plugin, VariableValue } from '@handlerton/core';
import type { Duplex } from '../protocol/adapters/duplex.ts';

/** What `createDatabase` takes. */
export interface DatabaseOptions {
  /** Engines and other plugins. The first engine is the default. */
  readonly plugins: readonly Plugin[];
  /** A directory for the data, which is created if need be. Without one, the database is in memory. */
  readonly datadir?: string;
  /** Global system variables, such as `{ innodb_buffer_pool_size: '64M' }`. */
  readonly variables?: Readonly<Record<string, VariableValue | undefined>>;
}

/** A row, by column name. Of two columns with one name, the later is kept. */
export type RowObject = Record<string, unknown>;

/** A column of a result. */
export interface ColumnInfo {
  readonly name: string;
  /** As SHOW COLUMNS gives it, such as `varchar(20)`. */
  readonly type: string;
  readonly nullable: boolean;
}

/** What a statement gave. One without a result set has no rows and no columns. */
export interface QueryResult<T = RowObject> {
  readonly rows: T[];
  readonly columns: readonly ColumnInfo[];
  /** As in mysql2, an UPDATE counts the rows that it matched, changed or not. */
  readonly affectedRows: number;
  /** The first AUTO_INCREMENT value that the statement generated, or 0. */
  readonly insertId: number | bigint;
}

/** A script's text, its bytes, or a stream of its bytes. */
export type Script = string | Uint8Array | AsyncIterable<Uint8Array | string>;

/** Something that runs SQL. Calls that are made at once run one after another. A failure is a `SqlError`. */
export interface Queryable {
  /**
   * Runs one statement. Each `?` takes a value and each `??` a name, as in mysql2's `query`.
   *
   * @example
   * const { rows } = await db.query('select * from t where id in (?)', [[1, 2, 3]]);
   */
  query<T = RowObject>(sql: string, values?: readonly unknown[]): Promise<QueryResult<T>>;

  /**
   * Runs a script as the `mysql` client would, up to its first failure, which is a `ScriptError`. `DELIMITER` and
   * `source FILE` are understood. The result is that of the last statement.
   *
   * @example
   * await db.exec(createReadStream('dump.sql'));
   */
  exec(script: Script): Promise<QueryResult>;

  /**
   * Runs one statement, no faster than its rows are taken. Leaving the loop ends it. If something else has to wait for
   * the statement, such as a query in the loop's body, the remaining rows are read into memory.
   *
   * @example
   * for await (const row of db.iterate('select * from big')) console.log(row);
   */
  iterate<T = RowObject>(sql: string, values?: readonly unknown[]): AsyncIterableIterator<T>;

  /**
   * Commits what `work` does through its argument, or rolls it back if `work` throws. It runs on a connection of its
   * own, with a copy of this one's current database and variables, so other calls neither join it nor wait for it.
   * Within a transaction, it makes a savepoint.
   *
   * @example
   * await db.transaction(async (tx) => { await tx.query('update accounts set balance = balance - ?', [10]); });
   */
  transaction<T>(work: (transaction: Queryable) => T | Promise<T>): Promise<T>;
}

/** A connection, with its own current database, variables, temporary tables and transaction. */
export interface Connection extends Queryable, AsyncDisposable {
  /** Ends the connection. A statement that is still waiting fails, and what is not committed is rolled back. */
  close(): Promise<void>;
}

/** Where to listen: on a TCP port, or on a Unix socket. */
export interface ListenOptions {
  /** By default the variable `port`. 0 picks a free one. */
  readonly port?: number;
  /** By default 127.0.0.1. Any but a loopback address is refused while `root` has no password. */
  readonly host?: string;
  /** The path of a Unix socket, in place of a host and a port. */
  readonly socket?: string;
}

/** A port or a socket that a database is served on. */
export interface Listener {
  readonly host: string;
  /** 0 for a Unix socket. */
  readonly port: number;
  /** Stops listening, and drops the clients that came this way. */
  close(): Promise<void>;
}

/** What every change has. */
interface PlacedChange {
  /** For a statement, the database that was current, or `''`. */
  readonly database: string;
  /** Give it as `from` to go on after this change. */
  readonly position: string;
  /** It is the last change of its transaction. */
  readonly endsTransaction: boolean;
}

/** One committed change: a row, or a statement that was logged as text, as DDL always is. */
export type Change = PlacedChange &
  (
    | { readonly type: 'insert'; readonly table: string; readonly after: RowObject }
    | { readonly type: 'update'; readonly table: string; readonly before: RowObject; readonly after: RowObject }
    | { readonly type: 'delete'; readonly table: string; readonly before: RowObject }
    | { readonly type: 'statement'; readonly sql: string }
  );

/** What `changes` takes. */
export interface ChangeOptions {
  /** A change's `position`, or `File:Position` from SHOW MASTER STATUS. By default, the moment of the call. */
  readonly from?: string;
  /** Ends the stream. */
  readonly signal?: AbortSignal;
}

/** A running database, and a first connection to it. */
export interface Database extends Connection {
  /**
   * Opens another connection.
   *
   * @example
   * await using other = await db.connect();
   */
  connect(): Promise<Connection>;

  /**
   * Opens a stream that speaks the MySQL protocol, for a driver in this process. It needs no `this`.
   *
   * @example
   * mysql.createPool({ user: 'root', database: 'test', stream: db.stream });
   */
  readonly stream: () => Duplex;

  /**
   * Serves the MySQL protocol, with TLS if the variables `ssl_cert` and `ssl_key` are set. A new database has one
   * account, `root`, which has no password and is let in only from this machine.
   *
   * @example
   * const { port } = await db.listen({ port: 0 });
   */
  listen(options?: ListenOptions): Promise<Listener>;

  /**
   * Makes an independent database in memory with what is committed now. The two share each page until one changes it.
   *
   * @example
   * beforeEach(async () => { db = await seeded.fork(); });
   */
  fork(): Promise<Database>;

  /**
   * Gives committed changes in the order of their commits, and waits for more until the database is closed. It reads
   * the binlog, so in memory it needs the variable `log_bin`.
   *
   * @example
   * for await (const change of db.changes({ from: saved })) saved = change.position;
   */
  changes(options?: ChangeOptions): AsyncIterableIterator<Change>;

  /** Ends every connection and listener, and writes the data out. */
  close(): Promise<void>;
}
