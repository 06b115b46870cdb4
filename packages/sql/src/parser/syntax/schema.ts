import type { TypeNode } from './data-type.ts';
import type { AccountNode, TableNameNode } from './names.ts';
import type { ExpressionNode, QueryNode } from './query.ts';

/** An expression that the catalog keeps. `text` is its source, without the parentheses around it. */
export interface StoredExpressionNode {
  readonly expression: ExpressionNode;
  readonly text: string;
}

/** A `literal` may be signed, and so a call of `neg`. `digits` are those of a second's fraction. */
export type ColumnDefaultNode =
  | ({ readonly kind: 'literal' | 'expression' } & StoredExpressionNode)
  | { readonly kind: 'now'; readonly digits: number };

/** SERIAL is read as BIGINT UNSIGNED NOT NULL AUTO_INCREMENT UNIQUE. An inline REFERENCES is dropped, as by MySQL. */
export interface ColumnDefinitionNode {
  readonly kind: 'column';
  readonly name: string;
  readonly type: TypeNode;
  /** Absent if neither NULL nor NOT NULL was written. */
  readonly nullable?: boolean;
  readonly default?: ColumnDefaultNode;
  readonly onUpdateNow?: { readonly digits: number };
  readonly autoIncrement?: boolean;
  readonly primary?: boolean;
  readonly unique?: boolean;
  readonly generated?: StoredExpressionNode & { readonly stored: boolean };
  readonly invisible?: boolean;
  readonly comment?: string;
  readonly srid?: number;
  readonly checks: readonly CheckNode[];
}

export type KeyPartNode =
  | { readonly kind: 'column'; readonly column: string; readonly prefix?: number; readonly descending: boolean }
  | ({ readonly kind: 'expression'; readonly descending: boolean } & StoredExpressionNode);

export interface IndexNode {
  readonly kind: 'index';
  readonly type: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  /** Its own name, or else that of its constraint. */
  readonly name?: string;
  readonly parts: readonly KeyPartNode[];
  readonly using?: 'btree' | 'hash';
  readonly invisible?: boolean;
  readonly comment?: string;
  readonly parser?: string;
  readonly keyBlockSize?: number;
}

export type ReferentialActionNode = 'restrict' | 'no action' | 'cascade' | 'set null' | 'set default';

export interface ForeignKeyNode {
  readonly kind: 'foreign-key';
  /** After CONSTRAINT. */
  readonly name?: string;
  /** After FOREIGN KEY. */
  readonly indexName?: string;
  readonly columns: readonly string[];
  readonly parent: TableNameNode;
  readonly parentColumns: readonly string[];
  readonly onDelete?: ReferentialActionNode;
  readonly onUpdate?: ReferentialActionNode;
}

export interface CheckNode extends StoredExpressionNode {
  readonly kind: 'check';
  readonly name?: string;
  readonly enforced: boolean;
}

export type TableElementNode = ColumnDefinitionNode | IndexNode | ForeignKeyNode | CheckNode;

/**
 * An option of a table or database, such as `engine`, `charset`, `collate`, `comment`, `auto_increment` or
 * `row_format`. Its name is in lower case. So is its value where that is a keyword (`default`, `dynamic`), a character
 * set or a collation. A number is given in decimal digits.
 */
export interface OptionNode {
  readonly name: string;
  readonly value: string;
}

export interface CreateDatabaseStatement {
  readonly kind: 'create-database';
  readonly name: string;
  readonly ifNotExists: boolean;
  readonly options: readonly OptionNode[];
}

export interface AlterDatabaseStatement {
  readonly kind: 'alter-database';
  readonly name?: string;
  readonly options: readonly OptionNode[];
}

export interface DropDatabaseStatement {
  readonly kind: 'drop-database';
  readonly name: string;
  readonly ifExists: boolean;
}

export interface CreateTableStatement {
  readonly kind: 'create-table';
  readonly table: TableNameNode;
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  readonly elements: readonly TableElementNode[];
  readonly options: readonly OptionNode[];
  /** With LIKE, there are no elements, options or query. */
  readonly like?: TableNameNode;
  readonly query?: QueryNode;
  /** What becomes of a row of the query that repeats a key. */
  readonly duplicates?: 'ignore' | 'replace';
}

export type ColumnPositionNode = 'first' | { readonly after: string };

/** MODIFY is a `change-column` that keeps the name. DROP PRIMARY KEY drops the index `PRIMARY`. */
export type AlterActionNode =
  | { readonly kind: 'add'; readonly element: TableElementNode; readonly position?: ColumnPositionNode }
  | {
      readonly kind: 'change-column';
      readonly name: string;
      readonly column: ColumnDefinitionNode;
      readonly position?: ColumnPositionNode;
    }
  | {
      readonly kind: 'drop-column' | 'drop-index' | 'drop-foreign-key' | 'drop-check' | 'drop-constraint';
      readonly name: string;
    }
  | { readonly kind: 'rename-column' | 'rename-index'; readonly name: string; readonly to: string }
  | { readonly kind: 'set-default'; readonly name: string; readonly default: ColumnDefaultNode }
  | { readonly kind: 'drop-default'; readonly name: string }
  | { readonly kind: 'column-visibility' | 'index-visibility'; readonly name: string; readonly invisible: boolean }
  | { readonly kind: 'enforce-check' | 'enforce-constraint'; readonly name: string; readonly enforced: boolean }
  | { readonly kind: 'rename-table'; readonly to: TableNameNode }
  | { readonly kind: 'convert'; readonly charset: string; readonly collation?: string }
  | { readonly kind: 'option'; readonly option: OptionNode }
  | { readonly kind: 'order-by'; readonly order: readonly { readonly column: string; readonly descending: boolean }[] }
  | { readonly kind: 'force' | 'enable-keys' | 'disable-keys' };

/** CREATE INDEX and DROP INDEX are read as this too. DEFAULT leaves `algorithm` or `lock` absent. */
export interface AlterTableStatement {
  readonly kind: 'alter-table';
  readonly table: TableNameNode;
  readonly actions: readonly AlterActionNode[];
  readonly algorithm?: 'instant' | 'inplace' | 'copy';
  readonly lock?: 'none' | 'shared' | 'exclusive';
}

export interface DropTableStatement {
  readonly kind: 'drop-table';
  readonly tables: readonly TableNameNode[];
  readonly temporary: boolean;
  readonly ifExists: boolean;
}

export interface RenameTableStatement {
  readonly kind: 'rename-table';
  readonly renames: readonly { readonly from: TableNameNode; readonly to: TableNameNode }[];
}

export interface TruncateTableStatement {
  readonly kind: 'truncate-table';
  readonly table: TableNameNode;
}

/** CREATE VIEW, CREATE OR REPLACE VIEW and ALTER VIEW. */
export interface CreateViewStatement {
  readonly kind: 'create-view';
  readonly mode: 'create' | 'replace' | 'alter';
  readonly view: TableNameNode;
  readonly columns?: readonly string[];
  readonly query: QueryNode;
  /** The source of the query. */
  readonly text: string;
  readonly algorithm?: 'merge' | 'temptable';
  readonly definer?: AccountNode;
  readonly security?: 'definer' | 'invoker';
  readonly checkOption?: 'local' | 'cascaded';
}

export interface DropViewStatement {
  readonly kind: 'drop-view';
  readonly views: readonly TableNameNode[];
  readonly ifExists: boolean;
}

export type SchemaStatement =
  | CreateDatabaseStatement
  | AlterDatabaseStatement
  | DropDatabaseStatement
  | CreateTableStatement
  | AlterTableStatement
  | DropTableStatement
  | RenameTableStatement
  | TruncateTableStatement
  | CreateViewStatement
  | DropViewStatement;
