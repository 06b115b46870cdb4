/**
 * Expressions. They hold queries and queries hold them, so each node that can hold another takes the type of a query
 * as `Q`. `query.ts` ties the knot, and names the results: `ExpressionNode`, `CallNode` and so on.
 */
import type { Integer } from '@handlerton/core';
import type { TypeNode } from './data-type.ts';

export type Expression<Q> =
  | LiteralNode
  | ParameterNode
  | ColumnNode
  | UserVariableNode
  | SystemVariableNode
  | DefaultNode
  | InsertedValueNode
  | Assign<Q>
  | Logical<Q>
  | Not<Q>
  | Comparison<Q>
  | Quantified<Q>
  | InList<Q>
  | InSubquery<Q>
  | Between<Q>
  | Like<Q>
  | Is<Q>
  | Case<Q>
  | Cast<Q>
  | Collate<Q>
  | Row<Q>
  | Subquery<Q>
  | Exists<Q>
  | Match<Q>
  | Aggregate<Q>
  | WindowFunction<Q>
  | Call<Q>;

/** A number has no sign: `-1` is a call of `neg`. An integer beyond 2^64 - 1 is a decimal. */
export type Literal =
  | { readonly type: 'integer'; readonly value: Integer }
  | { readonly type: 'decimal'; readonly text: string }
  | { readonly type: 'float'; readonly value: number }
  | StringLiteral
  | { readonly type: 'hex' | 'bit'; readonly bytes: Uint8Array; readonly charset?: string }
  | { readonly type: 'date' | 'time' | 'timestamp'; readonly text: string }
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'null' };

export interface StringLiteral {
  readonly type: 'string';
  readonly value: string;
  /** From an introducer such as `_latin1`, in lower case. `N'…'` is utf8mb3. */
  readonly charset?: string;
  /** What the client sent, as UTF-8, if that was not valid or if there is a `charset`. */
  readonly bytes?: Uint8Array;
}

export interface LiteralNode {
  readonly kind: 'literal';
  readonly literal: Literal;
  /** The offset of its first token in the text. */
  readonly start: number;
}

export interface ParameterNode {
  readonly kind: 'parameter';
  /** From 0, in the order of the text. */
  readonly index: number;
}

export interface ColumnNode {
  readonly kind: 'column';
  readonly database?: string;
  readonly table?: string;
  readonly name: string;
}

export interface UserVariableNode {
  readonly kind: 'user-variable';
  readonly name: string;
}

export interface SystemVariableNode {
  readonly kind: 'system-variable';
  /** In lower case. */
  readonly name: string;
  readonly scope?: 'session' | 'global';
}

/** `DEFAULT(column)`, or a bare DEFAULT as the whole of a value in INSERT, UPDATE or SET. */
export interface DefaultNode {
  readonly kind: 'default';
  readonly column?: ColumnNode;
}

/** `VALUES(column)` */
export interface InsertedValueNode {
  readonly kind: 'inserted-value';
  readonly column: ColumnNode;
}

/** `@name := value` */
export interface Assign<Q> {
  readonly kind: 'assign';
  readonly name: string;
  readonly value: Expression<Q>;
}

/** A whole run of one operator. */
export interface Logical<Q> {
  readonly kind: 'and' | 'or';
  readonly args: readonly Expression<Q>[];
}

export interface Not<Q> {
  readonly kind: 'not';
  readonly operand: Expression<Q>;
}

/** `!=` is read as `<>`. */
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

export interface Comparison<Q> {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator;
  readonly left: Expression<Q>;
  readonly right: Expression<Q>;
}

/** SOME is read as ANY. */
export interface Quantified<Q> {
  readonly kind: 'quantified';
  readonly operator: Exclude<ComparisonOperator, '<=>'>;
  readonly quantifier: 'any' | 'all';
  readonly operand: Expression<Q>;
  readonly query: Q;
}

export interface InList<Q> {
  readonly kind: 'in-list';
  readonly operand: Expression<Q>;
  readonly list: readonly Expression<Q>[];
  readonly negated: boolean;
}

export interface InSubquery<Q> {
  readonly kind: 'in-subquery';
  readonly operand: Expression<Q>;
  readonly query: Q;
  readonly negated: boolean;
}

export interface Between<Q> {
  readonly kind: 'between';
  readonly operand: Expression<Q>;
  readonly low: Expression<Q>;
  readonly high: Expression<Q>;
  readonly negated: boolean;
}

export interface Like<Q> {
  readonly kind: 'like';
  readonly operand: Expression<Q>;
  readonly pattern: Expression<Q>;
  readonly escape?: Expression<Q>;
  readonly negated: boolean;
}

/** IS UNKNOWN is read as IS NULL. */
export interface Is<Q> {
  readonly kind: 'is';
  readonly operand: Expression<Q>;
  readonly value: boolean | null;
  readonly negated: boolean;
}

export interface Case<Q> {
  readonly kind: 'case';
  readonly operand?: Expression<Q>;
  readonly branches: readonly { readonly when: Expression<Q>; readonly result: Expression<Q> }[];
  readonly otherwise?: Expression<Q>;
}

/** CAST, `CONVERT(x, type)` and the BINARY operator. */
export interface Cast<Q> {
  readonly kind: 'cast';
  readonly operand: Expression<Q>;
  readonly type: TypeNode;
}

export interface Collate<Q> {
  readonly kind: 'collate';
  readonly operand: Expression<Q>;
  /** In lower case. */
  readonly collation: string;
}

export interface Row<Q> {
  readonly kind: 'row';
  readonly items: readonly Expression<Q>[];
}

export interface Subquery<Q> {
  readonly kind: 'subquery';
  readonly query: Q;
}

export interface Exists<Q> {
  readonly kind: 'exists';
  readonly query: Q;
}

export interface Match<Q> {
  readonly kind: 'match';
  readonly columns: readonly ColumnNode[];
  readonly against: Expression<Q>;
  readonly mode: 'natural' | 'boolean' | 'expansion';
}

/** With `over`, it is computed over a window. `COUNT(*)` has no arguments. */
export interface Aggregate<Q> {
  readonly kind: 'aggregate';
  /** In lower case, as written: `std`, `stddev` and `stddev_pop` stay apart. */
  readonly name: string;
  readonly args: readonly Expression<Q>[];
  readonly distinct: boolean;
  readonly order: readonly Order<Q>[];
  readonly separator?: string;
  readonly over?: Window<Q>;
  readonly start: number;
  readonly end: number;
}

export type WindowFunctionName =
  | 'row_number'
  | 'rank'
  | 'dense_rank'
  | 'cume_dist'
  | 'percent_rank'
  | 'ntile'
  | 'lead'
  | 'lag'
  | 'first_value'
  | 'last_value'
  | 'nth_value';

/** The count of its arguments has been checked. */
export interface WindowFunction<Q> {
  readonly kind: 'window-function';
  readonly name: WindowFunctionName;
  readonly args: readonly Expression<Q>[];
  readonly over: Window<Q>;
}

/**
 * Any other function or operator. Operators are named `+ - * / div mod neg & | ^ ~ << >> xor`. A syntax of its own
 * becomes a plain call, with its keyword as the modifier:
 *
 * | Written                        | Name                 | Arguments  | Modifier                      |
 * |--------------------------------|----------------------|------------|-------------------------------|
 * | `a + INTERVAL n DAY`, ADDDATE  | `date_add`           | a, n       | `day`                         |
 * | `EXTRACT(DAY FROM a)`          | `extract`            | a          | `day`                         |
 * | `TIMESTAMPDIFF(DAY, a, b)`     | `timestampdiff`      | a, b       | `day`                         |
 * | `GET_FORMAT(DATE, a)`          | `get_format`         | a          | `date`, `time` or `datetime`  |
 * | `TRIM(LEADING b FROM a)`       | `trim`               | a, b       | `both`, `leading`, `trailing` |
 * | `POSITION(a IN b)`             | `locate`             | a, b       |                               |
 * | `CONVERT(a USING c)`, CHAR     | `convert`, `char`    | a          | the character set             |
 * | `a REGEXP b`                   | `regexp_like`        | a, b       |                               |
 * | `a -> p`                       | `json_extract`       | a, p       |                               |
 * | `a MEMBER OF (b)`              | `member_of`          | a, b       |                               |
 */
export interface Call<Q> {
  readonly kind: 'call';
  /** In lower case. */
  readonly name: string;
  readonly database?: string;
  readonly args: readonly Expression<Q>[];
  readonly modifier?: string;
  readonly start: number;
  readonly end: number;
}

export interface Order<Q> {
  readonly expression: Expression<Q>;
  readonly descending: boolean;
}

export interface Window<Q> {
  /** The named window that it builds on. */
  readonly base?: string;
  /** `OVER name` with no parentheses: that window itself, even if it has a frame. */
  readonly isReference?: boolean;
  readonly partition: readonly Expression<Q>[];
  readonly order: readonly Order<Q>[];
  readonly frame?: Frame<Q>;
}

export interface Frame<Q> {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound<Q>;
  readonly end: FrameBound<Q>;
}

export type FrameBound<Q> =
  | { readonly kind: 'unbounded-preceding' | 'current-row' | 'unbounded-following' }
  | {
      readonly kind: 'preceding' | 'following';
      readonly distance: Expression<Q>;
      /** The unit of an INTERVAL. */
      readonly unit?: string;
    };
