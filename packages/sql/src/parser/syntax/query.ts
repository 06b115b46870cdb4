import type { TypeNode } from './data-type.ts';
import type * as generic from './expression.ts';
import type { LiteralNode, ParameterNode } from './expression.ts';
import type { TableNameNode } from './names.ts';

export type ExpressionNode = generic.Expression<QueryNode>;
export type AssignNode = generic.Assign<QueryNode>;
export type LogicalNode = generic.Logical<QueryNode>;
export type NotNode = generic.Not<QueryNode>;
export type ComparisonNode = generic.Comparison<QueryNode>;
export type QuantifiedNode = generic.Quantified<QueryNode>;
export type InListNode = generic.InList<QueryNode>;
export type InSubqueryNode = generic.InSubquery<QueryNode>;
export type BetweenNode = generic.Between<QueryNode>;
export type LikeNode = generic.Like<QueryNode>;
export type IsNode = generic.Is<QueryNode>;
export type CaseNode = generic.Case<QueryNode>;
export type CastNode = generic.Cast<QueryNode>;
export type CollateNode = generic.Collate<QueryNode>;
export type RowNode = generic.Row<QueryNode>;
export type SubqueryNode = generic.Subquery<QueryNode>;
export type ExistsNode = generic.Exists<QueryNode>;
export type MatchNode = generic.Match<QueryNode>;
export type AggregateNode = generic.Aggregate<QueryNode>;
export type WindowFunctionNode = generic.WindowFunction<QueryNode>;
export type CallNode = generic.Call<QueryNode>;
export type OrderNode = generic.Order<QueryNode>;
export type WindowNode = generic.Window<QueryNode>;
export type FrameNode = generic.Frame<QueryNode>;
export type FrameBoundNode = generic.FrameBound<QueryNode>;

/**
 * A whole query. Parentheses that change nothing leave no trace, so a body is a `QueryNode` itself only if that has a
 * WITH, an ORDER BY or a LIMIT of its own.
 */
export interface QueryNode {
  readonly kind: 'query';
  readonly with?: WithNode;
  readonly body: QueryBodyNode;
  readonly order: readonly OrderNode[];
  readonly limit?: LimitNode;
}

/** `TABLE t` is read as `SELECT * FROM t`. */
export type QueryBodyNode = SelectNode | SetOperationNode | ValuesNode | QueryNode;

export interface WithNode {
  readonly recursive: boolean;
  readonly tables: readonly CommonTableNode[];
}

export interface CommonTableNode {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: QueryNode;
}

/** A literal here is an integer. */
export interface LimitNode {
  readonly count: LiteralNode | ParameterNode;
  readonly offset?: LiteralNode | ParameterNode;
}

/** A whole run of one operator. */
export interface SetOperationNode {
  readonly kind: 'set-operation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  /** Two or more, combined from the left. */
  readonly inputs: readonly QueryBodyNode[];
}

/** `VALUES ROW(…), ROW(…)` */
export interface ValuesNode {
  readonly kind: 'values';
  readonly rows: readonly (readonly ExpressionNode[])[];
}

export type SelectOption =
  | 'high_priority'
  | 'straight_join'
  | 'sql_small_result'
  | 'sql_big_result'
  | 'sql_buffer_result'
  | 'sql_cache'
  | 'sql_no_cache'
  | 'sql_calc_found_rows';

export interface SelectNode {
  readonly kind: 'select';
  readonly hints: readonly HintNode[];
  readonly distinct: boolean;
  readonly options: readonly SelectOption[];
  readonly items: readonly SelectItemNode[];
  /** What commas separate. Empty without FROM, and for FROM DUAL. */
  readonly from: readonly TableReferenceNode[];
  readonly where?: ExpressionNode;
  readonly groupBy: readonly ExpressionNode[];
  readonly rollup: boolean;
  readonly having?: ExpressionNode;
  readonly windows: readonly { readonly name: string; readonly window: WindowNode }[];
  /** Those that end a set operation belong to its last block, as in MySQL. */
  readonly locking: readonly LockingNode[];
}

export type SelectItemNode = StarNode | SelectExpressionNode;

export interface StarNode {
  readonly kind: 'star';
  readonly database?: string;
  readonly table?: string;
}

export interface SelectExpressionNode {
  readonly kind: 'expression';
  readonly expression: ExpressionNode;
  readonly alias?: string;
  /** The expression as written, and where that starts. */
  readonly text: string;
  readonly start: number;
}

/** FOR UPDATE, FOR SHARE or LOCK IN SHARE MODE. */
export interface LockingNode {
  readonly mode: 'update' | 'share';
  /** The tables after OF. Empty means all. */
  readonly tables: readonly TableNameNode[];
  readonly wait: 'wait' | 'nowait' | 'skip-locked';
}

/** An optimizer hint such as `NO_ICP(@block t index)`. One that is malformed is left out, with those after it. */
export interface HintNode {
  /** In lower case. */
  readonly name: string;
  readonly block?: string;
  /** The names, numbers and strings between the parentheses, in order, without quotes, commas and `=`. */
  readonly args: readonly { readonly text: string; readonly block?: string }[];
}

export type TableReferenceNode = TableNode | DerivedTableNode | JsonTableNode | JoinNode | TableListNode;

export interface TableNode {
  readonly kind: 'table';
  readonly table: TableNameNode;
  readonly alias?: string;
  readonly indexHints: readonly IndexHintNode[];
}

export interface IndexHintNode {
  readonly action: 'use' | 'force' | 'ignore';
  readonly purpose?: 'join' | 'order' | 'group';
  readonly indexes: readonly string[];
}

export interface DerivedTableNode {
  readonly kind: 'derived';
  readonly query: QueryNode;
  readonly alias: string;
  readonly columns?: readonly string[];
  readonly lateral: boolean;
}

/** CROSS JOIN is an inner join. */
export interface JoinNode {
  readonly kind: 'join';
  readonly type: 'inner' | 'straight' | 'left' | 'right';
  readonly natural: boolean;
  readonly left: TableReferenceNode;
  readonly right: TableReferenceNode;
  readonly on?: ExpressionNode;
  readonly using?: readonly string[];
}

/** `(a, b)` */
export interface TableListNode {
  readonly kind: 'table-list';
  readonly tables: readonly TableReferenceNode[];
}

export interface JsonTableNode {
  readonly kind: 'json-table';
  readonly document: ExpressionNode;
  readonly path: string;
  readonly columns: readonly JsonColumnNode[];
  readonly alias: string;
}

export type JsonColumnNode =
  | { readonly kind: 'ordinality'; readonly name: string }
  | { readonly kind: 'nested'; readonly path: string; readonly columns: readonly JsonColumnNode[] }
  | {
      readonly kind: 'value' | 'exists';
      readonly name: string;
      readonly type: TypeNode;
      readonly path: string;
      readonly onEmpty?: JsonFallbackNode;
      readonly onError?: JsonFallbackNode;
    };

export type JsonFallbackNode =
  { readonly kind: 'null' | 'error' } | { readonly kind: 'default'; readonly value: ExpressionNode };

export interface SelectStatement {
  readonly kind: 'select';
  readonly query: QueryNode;
  /** The user variables after INTO. */
  readonly into?: readonly string[];
}
