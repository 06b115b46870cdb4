import type { AccountNode, TableNameNode } from './names.ts';
import type { ExpressionNode, LimitNode } from './query.ts';

export type ShowFilterNode =
  { readonly kind: 'like'; readonly pattern: string } | { readonly kind: 'where'; readonly condition: ExpressionNode };

interface Filtered {
  readonly filter?: ShowFilterNode;
}

/** A list that belongs to the whole server. */
interface ShowList<Kind> extends Filtered {
  readonly kind: Kind;
}

/** A list of what one database holds. */
interface ShowContents<Kind> extends Filtered {
  readonly kind: Kind;
  readonly database?: string;
  readonly full: boolean;
}

/** A list of a table's parts. A database after FROM has been moved into `table`. */
interface ShowParts<Kind> extends Filtered {
  readonly kind: Kind;
  readonly table: TableNameNode;
  readonly full: boolean;
}

interface ShowScoped<Kind> extends Filtered {
  readonly kind: Kind;
  readonly scope: 'session' | 'global';
}

interface ShowConditions<Kind> {
  readonly kind: Kind;
  /** `SHOW COUNT(*) WARNINGS` */
  readonly count: boolean;
  readonly limit?: LimitNode;
}

/** `DESCRIBE t pattern` is read as `SHOW COLUMNS FROM t LIKE pattern`. */
export type ShowStatement =
  | ShowList<'show-databases'>
  | ShowList<'show-charsets'>
  | ShowList<'show-collations'>
  | ShowList<'show-procedure-status'>
  | ShowList<'show-function-status'>
  | ShowContents<'show-tables'>
  | ShowContents<'show-table-status'>
  | ShowContents<'show-open-tables'>
  | ShowContents<'show-triggers'>
  | ShowContents<'show-events'>
  | ShowParts<'show-columns'>
  | ShowParts<'show-indexes'>
  | ShowScoped<'show-variables'>
  | ShowScoped<'show-status'>
  | ShowConditions<'show-warnings'>
  | ShowConditions<'show-errors'>
  | { readonly kind: 'show-create-database'; readonly name: string; readonly ifNotExists: boolean }
  | { readonly kind: 'show-create-table'; readonly table: TableNameNode }
  | { readonly kind: 'show-create-view'; readonly table: TableNameNode }
  | { readonly kind: 'show-engines' }
  | { readonly kind: 'show-engine-status'; readonly engine: string }
  | { readonly kind: 'show-plugins' }
  | { readonly kind: 'show-processlist'; readonly full: boolean }
  | { readonly kind: 'show-grants'; readonly account?: AccountNode };
