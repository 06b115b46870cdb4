/** Where in a statement an expression or a query stands, and so what its names can mean. */

import type { ViewSchema } from '../catalog/schema.ts';
import type { Column, Expression } from '../expressions/expression.ts';
import type {
  AggregateNode,
  ColumnNode,
  CommonTableNode,
  ExpressionNode,
  HintNode,
  QueryNode,
  WindowCallNode,
  WindowNode,
} from '../parser/syntax/index.ts';
import type { Binding } from './binding.ts';
import type { Field, Names } from './names.ts';
import type { Aggregate, Query } from './tree/query.ts';

/** One clause of one query block. A name that it does not know is looked for in the block around it. */
export interface Scope {
  readonly outer: Scope | undefined;
  /** Its name in messages. */
  readonly clause: string;
  find(name: ColumnNode): Field | undefined;
  /** Names that only a subquery within the clause sees. */
  findForSubquery?(name: ColumnNode): Field | undefined;
  /** Present in a SELECT. */
  readonly block?: AggregatingBlock;
  /** Present where the block's aggregates may stand: the scope of their arguments. */
  readonly aggregated?: Scope;
  /** Present where the block's window functions may stand. */
  readonly windows?: WindowingBlock;
  /** VALUES(column) in an upsert. */
  proposed?(name: ColumnNode): Expression;
}

export interface AggregatingBlock {
  owns(column: Column): boolean;
  /** Adds an aggregate, unless the block has the same one already, and returns its result. */
  aggregate(aggregate: Omit<Aggregate, 'column'>): Expression;
  /** GROUPING(args). */
  rolledUp(args: readonly Expression[]): Expression;
}

export interface WindowingBlock {
  /** Adds a window function, and returns its result. */
  add(node: AggregateNode | WindowCallNode, over: WindowNode, place: Place): Expression;
}

/** A query, with a field for each of its columns. */
export interface BoundQuery {
  readonly query: Query;
  readonly fields: readonly Field[];
  /** Those of its FROM clause, if it is one block. */
  readonly names?: Names;
}

/** A name of WITH, which is bound where it was defined. */
export interface CommonTable {
  readonly node: CommonTableNode;
  bind(place: Place): BoundQuery;
}

export interface Place {
  readonly binding: Binding;
  readonly scope: Scope | undefined;
  /** The database of a table that is named without one. */
  readonly database: string | undefined;
  readonly commonTables: ReadonlyMap<string, CommonTable>;
  /** The views being expanded. */
  readonly views: readonly ViewSchema[];
  /** Those of this block, and then of the blocks around it. */
  readonly hints: readonly HintNode[];
  /** Literals may become parameters: nothing here shows in a result's names or types. */
  readonly liftsLiterals: boolean;
  /** Tables that have no locking clause are read with shared locks. */
  readonly locksReads: boolean;
  /** This is the inner side of an outer join, or is rolled up, so any column may be NULL. */
  readonly nullable: boolean;
  /** Rows may be changed through the views here, so they are merged wherever that is possible at all. */
  readonly forChange?: boolean;
  /** Expressions and queries hold each other, so each reaches the other through here. */
  bindQuery(node: QueryNode, place: Place): BoundQuery;
  bindExpression(node: ExpressionNode, place: Place): Expression;
}
