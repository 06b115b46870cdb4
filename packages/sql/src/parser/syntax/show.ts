/** SHOW. Each subject is a kind of its own, so that a table of handlers can go by kind. */
import type { ExpressionNode, LimitNode, TableName } from './query.ts';

export type ShowFilterNode = { readonly like: string } | { readonly where: ExpressionNode };

interface Filtered {
  readonly filter?: ShowFilterNode;
}

/** About what the catalog holds. DESCRIBE is `show-columns`. */
export type ShowSchemaStatement =
  | ({ readonly kind: 'show-databases' } & Filtered)
  | ({ readonly kind: 'show-tables'; readonly database?: string; readonly full: boolean } & Filtered)
  | ({ readonly kind: 'show-table-status'; readonly database?: string } & Filtered)
  | ({ readonly kind: 'show-columns'; readonly table: TableName; readonly full: boolean } & Filtered)
  | ({ readonly kind: 'show-index'; readonly table: TableName } & Filtered)
  | ({ readonly kind: 'show-collation' } & Filtered)
  | ({ readonly kind: 'show-charset' } & Filtered)
  | { readonly kind: 'show-engines' }
  | { readonly kind: 'show-create-table'; readonly table: TableName }
  | { readonly kind: 'show-create-view'; readonly view: TableName }
  | { readonly kind: 'show-create-database'; readonly name: string; readonly ifNotExists: boolean };

/** About the running server. */
export type ShowServerStatement =
  | ({ readonly kind: 'show-variables'; readonly scope: 'global' | 'session' } & Filtered)
  | ({ readonly kind: 'show-status'; readonly scope: 'global' | 'session' } & Filtered)
  | {
      readonly kind: 'show-warnings';
      readonly errorsOnly: boolean;
      readonly count: boolean;
      readonly limit?: LimitNode;
    }
  | { readonly kind: 'show-processlist'; readonly full: boolean }
  | { readonly kind: 'show-engine-status'; readonly engine: string }
  | ({ readonly kind: 'show-open-tables'; readonly database?: string } & Filtered)
  | { readonly kind: 'show-plugins' };
