import { notSupported } from '@handlerton/core';
import { wrongOperandWidth } from '../../errors/query-errors.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { constant, not, reference } from '../../expressions/index.ts';
import { BOOLEAN } from '../../expressions/typing/types.ts';
import type { QuantifiedNode, QueryNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import type { BoundSubquery, Query } from '../tree/query.ts';
import { isVolatileQuery, outerColumnsOf } from '../tree/query-columns.ts';
import { bindRow, compareRows } from './rows.ts';

/** Makes a subquery's result from the values that it is compared with, and from its own columns. */
type Result = (operands: readonly Expression[], found: readonly Expression[]) => Expression;

const OPPOSITE = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

export function bindScalarSubquery(node: QueryNode, place: Place): Expression {
  const query = queryOf(node, place);
  if (query.columns.length !== 1) throw wrongOperandWidth(1);
  return subquery('single', node.text, query, [], (_, [value]) => value);
}

/** One subquery for each column, for where two subqueries are compared as rows. */
export function columnsAsScalars(node: QueryNode, place: Place): Expression[] {
  const first = queryOf(node, place);
  return first.columns.map((_, i) =>
    subquery('single', `${i} ${node.text}`, i === 0 ? first : queryOf(node, place), [], (_operands, found) => found[i]),
  );
}

export function bindRowSubquery(node: QueryNode, row: readonly Expression[], place: Place, result: Result): Expression {
  return subquery('single', node.text, queryOf(node, place), row, result);
}

export function bindExists(node: QueryNode, place: Place): Expression {
  return existsIn(queryOf(node, place), node.text);
}

export function existsIn(query: Query, text: string): Expression {
  return subquery('any', `exists ${text}`, unordered(query, true), [], () => constant(1, BOOLEAN));
}

/** `a > ALL (q)` is `NOT (a <= ANY (q))`. */
export function bindQuantified({ operator, quantifier, left, query: node }: QuantifiedNode, place: Place): Expression {
  const { binding } = place;
  if (operator === '<=>') throw notSupported('<=> with ANY or ALL');
  if (node.limit) throw notSupported('LIMIT in a subquery of IN, ANY or ALL; put it in a derived table');
  const how = quantifier === 'all' ? OPPOSITE[operator] : operator;
  const row = left.kind === 'subquery' ? columnsAsScalars(left.query, place) : bindRow(left, place);
  if (row.length > 1 && how !== '=') throw wrongOperandWidth(1);
  const query = unordered(queryOf(node, place), false);
  const any = subquery('any', `${how} ${node.text}`, query, row, (operands, found) =>
    compareRows(how, operands, found, binding),
  );
  return quantifier === 'all' ? not(any, binding) : any;
}

function queryOf(node: QueryNode, place: Place): Query {
  return place.bindQuery(node, { ...place, nullable: false }).query;
}

/** Where only the set of rows counts, order and DISTINCT do not. For EXISTS, nor does a limit above zero. */
function unordered(query: Query, exists: boolean): Query {
  if (query.kind !== 'select') return query;
  const { limit } = query;
  const limitCounts = limit && !(exists && !limit.offset && limit.count.kind === 'constant' && limit.count.value);
  if (limitCounts) return query;
  return {
    ...query,
    distinct: false,
    order: [],
    limit: undefined,
    ...(exists && { columns: [], outputs: [], windows: [] }),
  };
}

function subquery(
  form: BoundSubquery['form'],
  text: string,
  query: Query,
  row: readonly Expression[],
  make: Result,
): BoundSubquery {
  const operands = row.map(
    ({ type, nullable, coercibility }): Column => ({ name: 'operand', type, nullable, coercibility }),
  );
  const result = make(operands.map(reference), query.columns.map(reference));
  return {
    kind: 'subquery',
    type: result.type,
    nullable: form === 'single' || result.nullable,
    coercibility: result.coercibility,
    args: [...row, ...[...outerColumnsOf(query)].map(reference)],
    volatile: isVolatileQuery(query),
    text,
    query,
    form,
    result,
    operands,
  };
}
