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
  readonly columns?: readonly ColumnNode[];
  readonly source: { readonly kind: 'rows'; readonly rows: readonly (readonly ExpressionNode[])[] } | QueryNode;
  readonly rowAlias?: { readonly name: string; readonly columns?: readonly string[] };
  readonly onDuplicate?: readonly AssignmentNode[];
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
