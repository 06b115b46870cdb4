import type { Task } from '@handlerton/core';
import type { TypedValue } from '../expressions/expression.ts';
import type { ProgramStatement, SessionStatement, Statement, TransactionStatement } from '../parser/syntax/index.ts';
import type { Pipeline } from '../pipeline/pipeline.ts';
import type { Completion, ResultSink } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';

/** A statement to be run. */
export interface StatementRequest {
  readonly sql: string;
  readonly statement: Statement;
  readonly parameters: readonly TypedValue[];
  /** What the pipeline may cache a plan by: `sql`, or the identity of `statement`. */
  readonly cache?: 'text' | 'prepared';
}

/** What a statement runs with. */
export interface StatementContext {
  readonly session: ServerSession;
  readonly pipeline: Pipeline;
  /** A statement sends its columns and rows here. The connection calls `end`. */
  readonly sink: ResultSink;
  /** The statement's own text. */
  readonly sql: string;
  readonly parameters: readonly TypedValue[];
}

export type StatementOf<K extends Statement['kind']> = Statement & { readonly kind: K };

/** Those that any program may need, as against those of administration.ts. */
export type SessionKind = (SessionStatement | TransactionStatement | ProgramStatement)['kind'] | 'replication';

/** How statements of some kinds are run. One that never waits returns its completion, and any other is a task. */
export type StatementHandlers<K extends Statement['kind']> = {
  readonly [Kind in K]: (statement: StatementOf<Kind>, context: StatementContext) => Task<Completion> | Completion;
};

export function* handle<K extends Statement['kind']>(
  handlers: StatementHandlers<K>,
  statement: StatementOf<K>,
  context: StatementContext,
): Task<Completion> {
  const outcome = handlers[statement.kind as K](statement, context);
  return 'affectedRows' in outcome ? outcome : yield* outcome;
}

/** The completion of a statement that changes no rows. */
export const DONE: Completion = { affectedRows: 0 };
