import type { Value } from '@handlerton/core';
import { badLimit } from '../../errors/query-errors.ts';
import type { Expression } from '../../expressions/expression.ts';
import { constant } from '../../expressions/index.ts';
import { call } from '../../expressions/nodes.ts';
import { UNSIGNED } from '../../expressions/typing/types.ts';
import type { ExpressionNode, LimitNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import type { Limit } from '../tree/query.ts';

export function bindLimit(node: LimitNode | undefined, place: Place, countsAll = false): Limit | undefined {
  if (!node) return undefined;
  // The count shapes the plan, and seldom changes. The offset changes with every page.
  return {
    count: bindCount(node.count, { ...place, liftsLiterals: false }),
    offset: node.offset && bindCount(node.offset, place),
    countsAll,
  };
}

export function limitOf(count: Value): Limit {
  return { count: constant(count, UNSIGNED) };
}

/** Drivers send a parameter as an integer, a double or a string. */
function bindCount(node: ExpressionNode, place: Place): Expression {
  const bound = place.bindExpression(node, place);
  if (node.kind === 'literal') return bound;
  const checked = (value: Value): number => {
    const count = value === null || value instanceof Uint8Array ? Number.NaN : Number(String(value));
    if (!Number.isInteger(count) || count < 0) throw badLimit();
    return count;
  };
  return call('row count', UNSIGNED, [bound], checked, { acceptsNull: true, nullable: false });
}
