import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import type { JoinKey } from '../plan.ts';

export interface JoinConditions {
  readonly keys: readonly JoinKey[];
  /** The condition that each key came from. */
  readonly equalities: readonly Expression[];
  readonly others: readonly Expression[];
}

/** Picks out the equalities that have only columns of `inner` on one side, and none of them on the other. */
export function joinConditions(conditions: readonly Expression[], inner: ReadonlySet<Column>): JoinConditions {
  const keys = conditions.map((condition) => keyOf(condition, inner));
  return {
    keys: keys.filter((key) => key !== undefined),
    equalities: conditions.filter((_, i) => keys[i]),
    others: conditions.filter((_, i) => !keys[i]),
  };
}

function keyOf(condition: Expression, inner: ReadonlySet<Column>): JoinKey | undefined {
  if (condition.kind !== 'comparison' || isVolatile(condition)) return undefined;
  const { operator, domain, left, right } = condition;
  if (operator !== '=' && operator !== '<=>') return undefined;
  const sideOf = (expression: Expression): 'inner' | 'outer' | 'both' => {
    const columns = [...columnsOf([expression])];
    const own = columns.filter((column) => inner.has(column)).length;
    return own === 0 ? 'outer' : own === columns.length ? 'inner' : 'both';
  };
  const sides = `${sideOf(left)} ${sideOf(right)}`;
  const matchesNull = operator === '<=>';
  if (sides === 'inner outer') return { inner: left, outer: right, domain, matchesNull };
  return sides === 'outer inner' ? { inner: right, outer: left, domain, matchesNull } : undefined;
}
