import type { AdministrationStatement } from './administration.ts';
import type { DeleteStatement, InsertStatement, UpdateStatement } from './data-change.ts';
import type { SelectStatement } from './query.ts';
import type { SchemaStatement } from './schema.ts';
import type { ShowStatement } from './show.ts';
import type { TransactionStatement } from './transaction.ts';

export type ExplainableStatement = SelectStatement | InsertStatement | UpdateStatement | DeleteStatement;

export interface ExplainStatement {
  readonly kind: 'explain';
  readonly statement: ExplainableStatement;
  readonly format?: 'traditional' | 'tree' | 'json';
  readonly analyze: boolean;
}

/** Nothing but comments. */
export interface EmptyStatement {
  readonly kind: 'empty';
}

/** The statements that are bound, planned and executed. */
export type DataStatement = ExplainableStatement | ExplainStatement;

export type Statement =
  DataStatement | SchemaStatement | ShowStatement | TransactionStatement | AdministrationStatement | EmptyStatement;
