import type { Row, Task } from '@handlerton/core';
import type { TypedValue } from '../expressions/expression.ts';
import type { DataChangeStatement, Statement } from '../parser/syntax/index.ts';
import type { TransactionLog } from '../transactions/transaction-log.ts';
import type { Completion } from './result.ts';
import type { OpenTable } from './table-use.ts';

/** How a connection's statements tell the binlog what they do. A connection has one only while the binlog is on. */
export interface ChangeLog extends TransactionLog {
  /** A replica's applier names the server whose changes it repeats. */
  sourceServerId: number | undefined;
  /** Comes before a client's INSERT, UPDATE or DELETE, which may then be logged as text. Any other write is rows. */
  beginChange(statement: DataChangeStatement, sql: string, parameters: readonly TypedValue[]): void;
  /**
   * An engine has taken a row.
   *
   * @param unchecked A replica must leave foreign keys alone for this row, since any cascade is logged with it.
   */
  row(table: OpenTable, before: Row | undefined, after: Row | undefined, unchecked: boolean): void;
  /** Runs DDL or a change of accounts, and logs it while it still holds its locks. */
  define(statement: Statement, sql: string, run: Task<Completion>): Task<Completion>;
}
