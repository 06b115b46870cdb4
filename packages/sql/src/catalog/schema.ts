import type { ColumnDefinition, IndexDefinition, TableDefinition, Value } from '@handlerton/core';

/** What a name in a FROM clause can mean. A schema is immutable: DDL puts a new one in its place. */
export type Relation = TableSchema | ViewSchema;

export interface QualifiedName {
  readonly database: string;
  readonly name: string;
}

/** All that the server knows about a table. A system table is one too, on a read-only engine of the server's own. */
export interface TableSchema extends QualifiedName {
  readonly kind: 'table';
  readonly engine: string;
  /** The engine's share of it. `columns` and `indexes` are in the same order there. */
  readonly definition: TableDefinition;
  readonly columns: readonly ColumnSchema[];
  readonly indexes: readonly IndexSchema[];
  /** Those in which it is the child. */
  readonly foreignKeys: readonly ForeignKey[];
  readonly checks: readonly CheckConstraint[];
  /** The default for new text columns. */
  readonly collation: string;
  readonly comment?: string;
}

export interface ColumnSchema extends ColumnDefinition {
  /** Without one, a nullable column takes NULL, and any other must be given a value. */
  readonly default?: ColumnDefault;
  readonly onUpdateNow?: boolean;
  readonly generated?: { readonly expression: string; readonly stored: boolean };
  /** Left out of `*`, and of an INSERT that names no columns. */
  readonly invisible?: boolean;
  readonly comment?: string;
}

/** The text of an expression, here and in a generated column or a check, is read under the default `sql_mode`. */
export type ColumnDefault =
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'now' }
  | { readonly kind: 'expression'; readonly expression: string };

export interface IndexSchema extends IndexDefinition {
  /** Kept up, but not used by the optimizer. */
  readonly invisible?: boolean;
  readonly comment?: string;
}

export type ReferentialAction = 'restrict' | 'no action' | 'cascade' | 'set null';

/** Columns are named, since the parent may not exist yet. On each side an index starts with them, in this order. */
export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  readonly parent: QualifiedName;
  readonly parentColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export interface CheckConstraint {
  readonly name: string;
  readonly expression: string;
  readonly enforced: boolean;
}

export interface ViewSchema extends QualifiedName {
  readonly kind: 'view';
  /** The text of its query. */
  readonly query: string;
  /** The database that unqualified tables in the query belong to. */
  readonly defaultDatabase: string | undefined;
  /** The `sql_mode` that the query is read under. */
  readonly sqlMode: readonly string[];
  /** The names of its columns. */
  readonly columns: readonly string[];
}
