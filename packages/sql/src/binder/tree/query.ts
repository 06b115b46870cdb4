/**
 * A bound query: what is asked for, with nothing yet decided about how.
 *
 * Every value that flows through a query has a `Column` of its own, which is unique in the statement. So a subquery
 * reads an outer value just as it reads its own, and the optimizer can move a condition without renaming anything.
 */

import type { RowLock, Value } from '@handlerton/core';
import type { TableSchema } from '../../catalog/schema.ts';
import type { Column, Expression, Subquery } from '../../expressions/expression.ts';
import type { AggregateFunction } from '../../expressions/index.ts';
import type { SortKey, Window } from './window.ts';

export type { SortKey };

export type Query = Select | SetOperation | Values | TableFunction | Recursion | WorkingTable | SharedQuery;

/**
 * One query block. Its steps apply in this order:
 *
 *     from → grouping → having → windows → outputs → distinct → order → limit
 */
export interface Select {
  readonly kind: 'select';
  readonly columns: readonly Column[];
  /** The FROM clause, with WHERE among its conditions. */
  readonly from: Nest;
  readonly grouping?: Grouping;
  readonly having: readonly Expression[];
  readonly windows?: readonly Window[];
  /** One for each of `columns`. */
  readonly outputs: readonly Expression[];
  readonly distinct: boolean;
  /** A key may read `columns`, as well as what the outputs can read. */
  readonly order: readonly SortKey[];
  readonly limit?: Limit;
  /** SQL_BIG_RESULT: there will be many groups. */
  readonly bigResult?: boolean;
}

/** Inputs have the types of `columns`. */
export interface SetOperation {
  readonly kind: 'set-operation';
  readonly columns: readonly Column[];
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  /** Two or more, combined from the left. */
  readonly inputs: readonly Query[];
}

export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

/** Rows that are made from one value, as by JSON_TABLE. */
export interface TableFunction {
  readonly kind: 'table-function';
  readonly name: string;
  readonly columns: readonly Column[];
  readonly argument: Expression;
  readonly rows: (value: Value) => Value[][];
}

/** A recursive common table. `step` runs again and again, on the rows that were new the time before. */
export interface Recursion {
  readonly kind: 'recursion';
  readonly columns: readonly Column[];
  readonly anchor: Query;
  readonly step: Query;
  readonly all: boolean;
}

/** What a step of a recursion reads. The recursion is the one whose `columns` are `source`. */
export interface WorkingTable {
  readonly kind: 'working-table';
  readonly columns: readonly Column[];
  readonly source: readonly Column[];
}

/** One reference to a common table that several share. `source` reads nothing from outside, and runs once. */
export interface SharedQuery {
  readonly kind: 'shared';
  readonly columns: readonly Column[];
  readonly source: Query;
}

/**
 * The rows of the members' cross product that meet all the conditions. Inner joins are flattened into one nest,
 * since their order is free. The inner side of any other join is a member with a nest of its own.
 */
export interface Nest {
  readonly members: readonly Member[];
  readonly conditions: readonly Expression[];
}

export type Member = BaseTable | DerivedTable | InnerNest;

interface Joined {
  /** Columns of members that must be joined before this one, although it does not read them: STRAIGHT_JOIN. */
  readonly after?: readonly Column[];
  /** The same from a hint, which gives way if it cannot be met. */
  readonly hintedAfter?: readonly Column[];
}

/** What optimizer hints ask for one table. A list holds places of indexes. */
export interface TableHints {
  /** The algorithm by which it is joined to the tables before it. */
  readonly join?: 'block' | 'batched' | 'hash';
  readonly noBlock?: boolean;
  readonly noBatched?: boolean;
  readonly noHash?: boolean;
  readonly noMerge?: boolean;
  readonly mrr?: readonly number[];
  readonly noMrr?: readonly number[];
  readonly noPushdown?: readonly number[];
  readonly noRanges?: readonly number[];
  readonly indexMerge?: readonly number[];
  readonly noIndexMerge?: readonly number[];
  readonly only?: readonly number[];
  readonly ignored?: readonly number[];
}

export interface BaseTable extends Joined {
  readonly kind: 'table';
  readonly alias: string;
  readonly schema: TableSchema;
  /** One for each column of the schema. */
  readonly columns: readonly Column[];
  /** Holds the row's position, for a statement that comes back to it. */
  readonly position: Column;
  /** Its place in the statement's list of table uses. */
  readonly use: number;
  readonly lock?: RowLock;
  /** The indexes that hints and visibility allow. */
  readonly indexes: readonly number[];
  /** FORCE INDEX: a scan is the last resort. */
  readonly forceIndex: boolean;
  readonly hints: TableHints;
}

/** A query in FROM that could not be merged into its block. If it is LATERAL, it reads columns of other members. */
export interface DerivedTable extends Joined {
  readonly kind: 'derived';
  /** Empty for one that the binder put around a query to order or convert its rows. */
  readonly alias: string;
  readonly query: Query;
  readonly hints?: TableHints;
}

/** The inner side of a join. Its conditions, the ON clause among them, may read the members that it is joined to. */
export interface InnerNest extends Joined {
  readonly kind: 'nest';
  readonly join: 'left' | 'semi' | 'anti';
  readonly nest: Nest;
}

/** After grouping, any other column of the input holds its value in the group's first row. */
export interface Grouping {
  readonly keys: readonly Computed[];
  readonly aggregates: readonly Aggregate[];
  /** For WITH ROLLUP, the column that holds how many leading keys a row is grouped by. */
  readonly rollup?: Column;
}

export interface Computed {
  readonly column: Column;
  readonly expression: Expression;
}

export interface Aggregate {
  readonly column: Column;
  readonly function: AggregateFunction;
  readonly distinct: boolean;
  readonly order: readonly SortKey[];
}

/** Each is a constant or a parameter. */
export interface Limit {
  readonly count: Expression;
  readonly offset?: Expression;
  /** SQL_CALC_FOUND_ROWS: the rows beyond it are counted. */
  readonly countsAll?: boolean;
}

/** What a `Subquery` expression really is. */
export interface BoundSubquery extends Subquery {
  readonly query: Query;
  /**
   * - `single`: `result` for the query's only row, or for a row of NULLs if it has none.
   * - `any`: the three-valued OR of `result` over its rows. EXISTS, IN, ANY and ALL all come to this.
   */
  readonly form: 'single' | 'any';
  readonly result: Expression;
  /** The columns that take the first of `args`: the left side of IN. The other arguments are the outer columns read. */
  readonly operands: readonly Column[];
}

export function boundSubquery(expression: Subquery): BoundSubquery {
  return expression as BoundSubquery;
}
