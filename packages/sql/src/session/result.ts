import type { Awaitable, DataType, Integer, Row } from '@handlerton/core';
import type { TableSchema } from '../catalog/schema.ts';

/** Where a connection sends its results: to a socket, or to a caller in the process. */
export interface ResultSink {
  /** Starts a result set. A cached plan passes the same array each time, so it can be the key of a WeakMap. */
  columns(columns: readonly ResultColumn[]): void;
  /**
   * One row, in an array that is reused. Values are as in a table's row, but a timestamp is in the connection's time
   * zone. A promise holds the statement back until the receiver is ready for more.
   */
  row(row: Row): Awaitable<void>;
  /** Ends a statement, after its commit, whether or not it had a result set. `more` says that another follows. */
  end(completion: Completion, more: boolean): void;
}

export interface ResultColumn {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  /** Present if it is a column of a table, unchanged. `table` is the alias, and `column` its place in the schema. */
  readonly origin?: { readonly table: string; readonly schema: TableSchema; readonly column: number };
}

/** What a statement did. */
export interface Completion {
  readonly affectedRows: number;
  /** Where it differs from `affectedRows`, the count for a client that asked for FOUND_ROWS. */
  readonly matchedRows?: number;
  readonly insertId?: Integer;
  /** Such as `Rows matched: 2  Changed: 1  Warnings: 0`. */
  readonly info?: string;
  /** The result set that this ends held the OUT values of a prepared CALL. */
  readonly outParameters?: boolean;
}
