import type { ColumnNode } from './expression.ts';
import type { TableNameNode } from './names.ts';
import type {
  ExpressionNode,
  HintNode,
  LimitNode,
  OrderNode,
  QueryNode,
  TableReferenceNode,
  ValuesNode,
  WithNode,
} from './query.ts';

export interface AssignmentNode {
  readonly column: ColumnNode;
  readonly value: ExpressionNode;
}

interface DataChange {
  readonly hints: readonly HintNode[];
  readonly ignore: boolean;
  readonly priority?: 'low' | 'high' | 'delayed';
}

/** INSERT and REPLACE. The form with SET is read as a list of columns and one row. */
export interface InsertStatement extends DataChange {
  readonly kind: 'insert';
  readonly replace: boolean;
  readonly table: TableNameNode;
  /** Absent if none are named, as in `t ()`. */
  readonly columns?: readonly ColumnNode[];
  readonly source: ValuesNode | QueryNode;
  readonly rowAlias?: { readonly name: string; readonly columns?: readonly string[] };
  readonly onDuplicate?: readonly AssignmentNode[];
}

interface SearchedChange extends DataChange {
  readonly with?: WithNode;
  readonly from: readonly TableReferenceNode[];
  readonly where?: ExpressionNode;
  readonly order: readonly OrderNode[];
  /** Never with an offset. */
  readonly limit?: LimitNode;
}

export interface UpdateStatement extends SearchedChange {
  readonly kind: 'update';
  readonly assignments: readonly AssignmentNode[];
}

export interface DeleteStatement extends SearchedChange {
  readonly kind: 'delete';
  /** The tables or aliases to delete from, in the forms for several tables. Otherwise `from` is one table. */
  readonly targets?: readonly TableNameNode[];
}
