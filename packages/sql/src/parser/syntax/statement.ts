import type { AccountStatement } from './accounts.ts';
import type { DataChangeStatement, LoadDataStatement } from './data-change.ts';
import type { QueryNode } from './query.ts';
import type { SchemaStatement } from './schema.ts';
import type { SessionStatement, TransactionStatement } from './session.ts';
import type { ShowSchemaStatement, ShowServerStatement } from './show.ts';

export type Statement =
  | QueryNode
  | DataChangeStatement
  | LoadDataStatement
  | ExplainStatement
  | SchemaStatement
  | AccountStatement
  | ShowSchemaStatement
  | ShowServerStatement
  | TransactionStatement
  | SessionStatement;

export interface ExplainStatement {
  readonly kind: 'explain';
  readonly statement: QueryNode | DataChangeStatement;
  readonly format?: 'traditional' | 'tree' | 'json';
  readonly analyze: boolean;
}
