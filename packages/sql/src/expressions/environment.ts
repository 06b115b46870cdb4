import type { Awaitable, Integer, Session, SqlError, Value } from '@handlerton/core';
import type { Expression, TypedValue } from './expression.ts';
import type { RandomSequence } from './numbers/random-sequence.ts';

/** What expressions know of their connection. A plan belongs to one connection, so its code may keep hold of this. */
export interface Environment extends Session {
  readonly diagnostics: Diagnostics;
  /** The upper-case names in `sql_mode`, with combinations such as ANSI spelled out. */
  readonly sqlMode: ReadonlySet<string>;
  readonly database: string | undefined;
  /** As the client gave it. */
  readonly user: string;
  readonly host: string;
  readonly version: string;
  /** The one whose privileges apply, as `user@host`. */
  readonly account: string;
  /** When the statement began, in microseconds since 1970, or what SET TIMESTAMP said. */
  readonly startedAt: number;
  /** By lower-case name. */
  readonly userVariables: Map<string, TypedValue>;
  readonly namedLocks: NamedLocks;
  /** The `FunctionDefinition`s that plugins add, by lower-case name. */
  readonly functions?: ReadonlyMap<string, object>;
  lastInsertId: Integer;
  /** What SET insert_id said, until a row takes it. Otherwise 0. */
  nextInsertId: Integer;
  /** What LAST_INSERT_ID(x) was given in this statement. The client is told it as the insert id. */
  givenInsertId: Integer | undefined;
  /** The first AUTO_INCREMENT value that was handed out since the binlog cleared this. */
  firstReservedId: Integer | undefined;
  readonly random: RandomSequence;
  /** Of the statement before this one. */
  readonly rowCount: number;
  readonly foundRows: number;
  /** Resolves to false if KILL QUERY cut it short. */
  sleep(seconds: number): Promise<boolean>;
  /** LOAD_FILE: the bytes, the size of a file that is over `limit`, or undefined if the account cannot read it. */
  loadFile(name: string, limit: number): Uint8Array | number | undefined;
  /** SOURCE_POS_WAIT. */
  waitForSource(file: string, position: number, seconds: number): Promise<number | null>;
}

/** The warnings of the running statement. */
export interface Diagnostics {
  /** Set by a statement that stores values, while strict mode applies to it and it has no IGNORE. */
  strict: boolean;
  /** The row being stored, from 1, for messages. */
  row: number;
  readonly warningCount: number;
  /** A value had to be altered or could not be read: throws if `strict`, and otherwise adds a warning. */
  complain(problem: SqlError): void;
  warn(warning: SqlError): void;
  note(note: SqlError): void;
}

/** GET_LOCK and its family, for one connection. */
export interface NamedLocks {
  acquire(name: string, timeoutSeconds: number): Awaitable<boolean>;
  /** False if another connection holds it, and undefined if none does. */
  release(name: string): boolean | undefined;
  releaseAll(): number;
  /** The id of the connection that holds it. */
  holder(name: string): number | undefined;
}

/**
 * What the binder offers to the code that types an expression. That code may read system variables and `sqlMode`
 * there and then, because a change of one discards the connection's plans.
 */
export interface Resolver {
  readonly environment: Environment;
  /**
   * The value of an expression that needs no row, or undefined. The plan is then reused only while the parameters in
   * it keep their values, so ask only where the result's type depends on it.
   */
  constantOf(expression: Expression): Value | undefined;
  /** The plan is reused only while `holds` is true. */
  assume(holds: () => boolean): void;
}

export function isStrict({ sqlMode }: Pick<Environment, 'sqlMode'>): boolean {
  return sqlMode.has('STRICT_TRANS_TABLES') || sqlMode.has('STRICT_ALL_TABLES');
}
