import type { Expression } from '../../expressions/expression.ts';
import { inList, or } from '../../expressions/index.ts';
import type { ComparisonNode, ExpressionNode, InListNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import { bindRow, compareRows } from './rows.ts';
import { bindRowSubquery, columnsAsScalars } from './subquery.ts';

export function bindComparison({ operator, left, right }: ComparisonNode, place: Place): Expression {
  const { binding } = place;
  if (left.kind === 'row' && right.kind === 'subquery') {
    return bindRowSubquery(right.query, bindRow(left, place), place, (row, found) =>
      compareRows(operator, row, found, binding),
    );
  }
  if (left.kind === 'subquery' && right.kind === 'row') {
    return bindRowSubquery(left.query, bindRow(right, place), place, (row, found) =>
      compareRows(operator, found, row, binding),
    );
  }
  if (left.kind === 'subquery' && right.kind === 'subquery') {
    const [a, b] = [left.query, right.query].map((query) => columnsAsScalars(query, place));
    return compareRows(operator, a, b, binding);
  }
  return compareRows(operator, bindRow(left, place), bindRow(right, place), binding);
}

export function bindInList({ operand, list }: InListNode, place: Place): Expression {
  const bind = place.bindExpression;
  if (operand.kind !== 'row' && !(operand.kind === 'subquery' && list[0].kind === 'row'))
    return inList(
      bind(operand, place),
      list.map((item) => bind(item, place)),
      place.binding,
    );
  const row = valuesOf(operand, place);
  return or(
    list.map((item) => compareRows('=', row, valuesOf(item, place), place.binding)),
    place.binding,
  );
}

function valuesOf(node: ExpressionNode, place: Place): Expression[] {
  return node.kind === 'subquery' ? columnsAsScalars(node.query, place) : bindRow(node, place);
}
