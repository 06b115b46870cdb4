import { noSuchColumn } from '../../errors/definition.ts';
import { misplacedAggregate } from '../../errors/query-errors.ts';
import type { Expression } from '../../expressions/expression.ts';
import { asShown, resolveAggregate } from '../../expressions/index.ts';
import { orderKey } from '../../expressions/operators/comparison.ts';
import { columnsOf } from '../../expressions/traversal.ts';
import type { AggregateNode, ExpressionNode, OrderNode } from '../../parser/syntax/index.ts';
import type { Place, Scope } from '../scope.ts';
import type { SortKey } from '../tree/query.ts';

export function bindAggregate(node: AggregateNode, place: Place): Expression {
  const { name, separator, distinct } = node;
  const inside = { ...place, scope: place.scope?.aggregated ?? place.scope, liftsLiterals: false };
  const given = node.args.map((argument) => place.bindExpression(argument, inside));
  const args = distinct ? given.map(asShown) : given;
  const order = node.orderBy.map((item) => sortKeyOf(item, args, inside));
  const scope = owningScope([...args, ...order.map(({ expression }) => expression)], place.scope);
  if (!scope?.aggregated || !scope.block) throw misplacedAggregate(place.scope?.clause ?? 'statement');
  return scope.block.aggregate({
    function: resolveAggregate({ name, args, separator }, place.binding),
    distinct,
    order,
  });
}

export function bindGrouping(args: readonly ExpressionNode[], place: Place): Expression {
  const { scope } = place;
  if (!scope?.aggregated || !scope.block) throw misplacedAggregate(scope?.clause ?? 'statement');
  return scope.block.rolledUp(
    args.map((argument) => place.bindExpression(argument, { ...place, scope: scope.aggregated })),
  );
}

/** An aggregate belongs to the innermost block whose columns it reads. So one in a subquery may be the outer query's. */
function owningScope(inputs: readonly Expression[], innermost: Scope | undefined): Scope | undefined {
  const columns = [...columnsOf(inputs)];
  for (let scope = innermost; scope; scope = scope.outer) {
    const { block } = scope;
    if (block && columns.some((column) => block.owns(column))) return scope.aggregated ? scope : innermost;
  }
  return innermost;
}

/** A number is the place of an argument. */
function sortKeyOf({ expression: node, descending }: OrderNode, args: readonly Expression[], place: Place): SortKey {
  const position = node.kind === 'literal' && node.literal.type === 'integer' ? Number(node.literal.value) : undefined;
  const expression = position === undefined ? place.bindExpression(node, place) : args[position - 1];
  if (!expression) throw noSuchColumn(String(position), 'order clause');
  return { expression: orderKey(asShown(expression)), descending };
}
