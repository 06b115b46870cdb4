import type { Decimal } from '@handlerton/core';
import type { FileFormatNode } from './files.ts';
import type {
  ColumnNode,
  ExpressionNode,
  HintNode,
  LimitNode,
  OrderNode,
  QueryNode,
  SourceNode,
  TableName,
  WithNode,
} from './query.ts';

export type DataChangeStatement = InsertStatement | UpdateStatement | DeleteStatement;

/** INSERT or REPLACE. The SET form is one row, with its columns named. */
export interface InsertStatement {
  readonly kind: 'insert';
  readonly replace: boolean;
  readonly ignore: boolean;
  readonly table: TableName;
  readonly partitions?: readonly string[];
  readonly columns?: readonly ColumnNode[];
  readonly source: InsertedRowsNode | QueryNode;
  readonly rowAlias?: { readonly name: string; readonly columns?: readonly string[] };
  readonly onDuplicate?: readonly AssignmentNode[];
}

/** A literal in a row of a long INSERT. A number is an integer. */
export type BareValue = number | Decimal | string | null;

export interface InsertedRowsNode {
  readonly kind: 'rows';
  readonly rows: readonly (readonly (ExpressionNode | BareValue)[])[];
  /** Its one row is a pattern for each record of LOAD DATA, and may give a column twice. */
  readonly repeated?: boolean;
}

export interface LoadDataStatement {
  readonly kind: 'load-data';
  readonly local: boolean;
  readonly path: string;
  readonly onDuplicate?: 'replace' | 'ignore';
  readonly table: TableName;
  readonly partitions?: readonly string[];
  readonly format: FileFormatNode;
  readonly skippedLines: number;
  /** Where the fields go. With none, to the table's columns. */
  readonly targets: readonly (ColumnNode | { readonly kind: 'user-variable'; readonly name: string })[];
  readonly assignments: readonly AssignmentNode[];
}

export interface AssignmentNode {
  readonly column: ColumnNode;
  readonly value: ExpressionNode;
}

interface RowSelection {
  readonly with?: WithNode;
  readonly hints: readonly HintNode[];
  readonly ignore: boolean;
  readonly from: SourceNode;
  readonly where?: ExpressionNode;
  readonly orderBy: readonly OrderNode[];
  readonly limit?: LimitNode;
}

export interface UpdateStatement extends RowSelection {
  readonly kind: 'update';
  readonly assignments: readonly AssignmentNode[];
}

export interface DeleteStatement extends RowSelection {
  readonly kind: 'delete';
  /** The tables or aliases that a multi-table DELETE names. */
  readonly targets?: readonly TableName[];
}
