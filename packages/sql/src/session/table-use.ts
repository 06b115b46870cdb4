import type { Context, Table } from '@handlerton/core';
import type { Relation, TableSchema, ViewSchema } from '../catalog/schema.ts';

/** A statement's need of a table or a view. A relation may appear in several. */
export interface TableUse {
  readonly relation: Relation;
  /** The name that the statement calls it by, which LOCK TABLES checks. Absent if it is reached indirectly. */
  readonly alias?: string;
  /** The views that it is reached through, the outermost first. */
  readonly through?: readonly ViewSchema[];
  /** The leaves that PARTITION (...) confines it to. */
  readonly leaves?: readonly number[];
  /** `update-lock` is SELECT ... FOR UPDATE, and `append` a plain INSERT. */
  readonly access: 'read' | 'update-lock' | 'append' | 'write';
}

/** A table that is ready for the running statement to call. */
export interface OpenTable {
  readonly schema: TableSchema;
  readonly table: Table;
  readonly context: Context;
}
