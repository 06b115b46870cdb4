/**
 * A table while a statement is defining it. Its parts refer to one another by name, and nothing about them has been
 * checked together: CREATE and ALTER each edit a draft, and `completeTable` holds it to the same rules.
 */
import type { Engine, IndexDefinition, Integer } from '@handlerton/core';
import type { CheckConstraint, ColumnSchema, ForeignKey, IndexSchema, TableSchema } from '../../../catalog/schema.ts';

export interface TableDraft {
  database: string;
  name: string;
  readonly temporary: boolean;
  engine: Engine;
  collation: string;
  comment?: string;
  options: Record<string, string>;
  /** What AUTO_INCREMENT = n asked for. */
  autoIncrement?: Integer;
  columns: ColumnDraft[];
  indexes: IndexDraft[];
  foreignKeys: Unnamed<ForeignKey>[];
  checks: Unnamed<CheckConstraint>[];
  readonly lastIndexId: number;
}

export interface ColumnDraft extends ColumnSchema {
  /** Its place in the table that is being altered. */
  readonly source?: number;
  /** NULL was written out, so a primary key may not make it NOT NULL. */
  readonly declaredNull?: boolean;
}

export interface IndexDraft extends Pick<IndexSchema, 'using' | 'implicit' | 'invisible' | 'comment'> {
  /** Only an index that exists has one. */
  readonly id?: number;
  readonly name?: string;
  readonly kind: IndexDefinition['kind'];
  readonly parts: readonly PartDraft[];
}

export interface PartDraft {
  /** Empty for an expression, until it is given its column. */
  readonly column: string;
  readonly expression?: string;
  /** The place of an expression's column in the table that is being altered. */
  readonly source?: number;
  readonly prefix?: number;
  readonly descending?: boolean;
}

export type Unnamed<T> = Omit<T, 'name'> & { readonly name?: string };

/** The draft that gives a table as it is. */
export function draftOf(table: TableSchema, engine: Engine): TableDraft {
  return {
    database: table.database,
    name: table.name,
    temporary: table.definition.temporary === true,
    engine,
    collation: table.collation,
    comment: table.comment,
    options: { ...table.options },
    columns: table.columns.flatMap((column, source) => (column.hidden ? [] : { ...column, source })),
    indexes: table.indexes.map(({ algorithm: _, parts, ...index }) => ({
      ...index,
      parts: parts.map((part) => {
        const { name, hidden, generated } = table.columns[part.column];
        return hidden
          ? { ...part, column: '', expression: generated?.expression, source: part.column }
          : { ...part, column: name };
      }),
    })),
    foreignKeys: [...table.foreignKeys],
    checks: [...table.checks],
    lastIndexId: table.lastIndexId ?? 0,
  };
}
