/**
 * A table while a statement is defining it. Its parts refer to one another by name, and nothing about them has been
 * checked together: CREATE and ALTER each edit a draft, and `completeTable` holds it to the same rules.
 */

import type { Engine, IndexDefinition, Integer } from '@handlerton/core';
import type { CheckConstraint, ColumnSchema, ForeignKey, IndexSchema, TableSchema } from '../../../catalog/schema.ts';
import type { TypedValue } from '../../../expressions/index.ts';
import { valueTypes } from '../../../partitions/division.ts';
import type { Leaf, Partition, PartitionRule } from '../../../partitions/partitioning.ts';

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
  partitioning?: PartitioningDraft;
  readonly lastIndexId: number;
}

export interface ColumnDraft extends ColumnSchema {
  /** Its place in the table that is being altered. */
  readonly source?: number;
  /** NULL was written out, so a primary key may not make it NOT NULL. */
  readonly declaredNull?: boolean;
}

export interface IndexDraft
  extends Pick<IndexSchema, 'using' | 'ngram' | 'words' | 'stopwords' | 'implicit' | 'invisible' | 'comment'> {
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

export interface PartitioningDraft {
  readonly rule: PartitionRule;
  readonly subRule?: PartitionRule;
  readonly partitions: readonly PartitionDraft[];
}

export interface PartitionDraft extends Pick<Partition, 'name' | 'comment'> {
  /** Not yet of the types of the table's columns. Undefined stands for MAXVALUE. */
  readonly values?: readonly (readonly (TypedValue | undefined)[])[];
  /** One that is new has no storage. */
  readonly leaves: readonly (Omit<Leaf, 'storage'> & Partial<Leaf>)[];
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
    partitioning: draftOfPartitioning(table),
    lastIndexId: table.lastIndexId ?? 0,
  };
}

/** The draft that gives a table's partitioning as it is. */
export function draftOfPartitioning(table: TableSchema): PartitioningDraft | undefined {
  const { partitioning } = table;
  if (!partitioning) return undefined;
  const types = valueTypes(partitioning.rule, table);
  const partitions = partitioning.partitions.map((partition) => ({
    ...partition,
    values: partition.values?.map((tuple) =>
      types.map((type, n) => (n < tuple.length ? { type, value: tuple[n] } : undefined)),
    ),
  }));
  return { ...partitioning, partitions };
}
