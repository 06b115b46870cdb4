/** Rows of values exist only in the syntax. A comparison of two is taken apart into comparisons of their items. */
import { wrongOperandWidth } from '../../errors/query-errors.ts';
import type { Resolver } from '../../expressions/environment.ts';
import type { ComparisonOperator, Expression } from '../../expressions/expression.ts';
import { and, compare, or } from '../../expressions/index.ts';
import type { ExpressionNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';

/** A single value is a row of one. Rows within a row are flattened. */
export function bindRow(node: ExpressionNode, place: Place): Expression[] {
  return node.kind === 'row' ? node.items.flatMap((item) => bindRow(item, place)) : [place.bindExpression(node, place)];
}

export function compareRows(
  operator: ComparisonOperator,
  left: readonly Expression[],
  right: readonly Expression[],
  resolver: Resolver,
): Expression {
  if (left.length !== right.length) throw wrongOperandWidth(left.length);
  const pair = (how: ComparisonOperator, i: number): Expression => compare(how, left[i], right[i], resolver);
  if (left.length === 1) return pair(operator, 0);
  if (operator === '=' || operator === '<=>')
    return and(
      left.map((_, i) => pair(operator, i)),
      resolver,
    );
  if (operator === '<>')
    return or(
      left.map((_, i) => pair(operator, i)),
      resolver,
    );
  const rest = compareRows(operator, left.slice(1), right.slice(1), resolver);
  return or([pair(operator.startsWith('<') ? '<' : '>', 0), and([pair('=', 0), rest], resolver)], resolver);
}
