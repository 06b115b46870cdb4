import { boundSubquery, type InnerNest, type Nest } from '../../binder/tree/query.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { conjunctsOf, isVolatile, rewrite } from '../../expressions/traversal.ts';

/** Turns conditions of the forms IN, EXISTS, NOT IN and NOT EXISTS into joins, which the join order can then place. */
export function withSemiJoins(nest: Nest): Nest {
  const joins = nest.conditions.map(asJoin);
  return {
    members: [...nest.members, ...joins.filter((join) => join !== undefined)],
    conditions: nest.conditions.filter((_, i) => !joins[i]),
  };
}

function asJoin(condition: Expression): InnerNest | undefined {
  const negated = condition.kind === 'not';
  const tested = negated ? condition.operand : condition;
  // A subquery that takes nothing from outside is a constant, and is better evaluated once.
  if (tested.kind !== 'subquery' || tested.args.length === 0 || isVolatile(tested)) return undefined;
  const { query, form, result, operands, args } = boundSubquery(tested);
  if (form !== 'any' || query.kind !== 'select' || query.from.members.length === 0) return undefined;
  // NOT IN is not true where the comparison is unknown, and an anti-join would keep such a row.
  if (query.grouping || query.limit || query.windows?.length || (negated && result.nullable)) return undefined;

  const meanings = new Map<Column, Expression>([
    ...operands.map((column, i) => [column, args[i]] as const),
    ...query.columns.map((column, i) => [column, query.outputs[i]] as const),
  ]);
  const test = rewrite(result, (part) => (part.kind === 'column' ? meanings.get(part.column) : undefined));
  const tests = test.kind === 'constant' && test.value ? [] : conjunctsOf(test);
  const conditions = [...query.from.conditions, ...query.having, ...tests];
  return { kind: 'nest', join: negated ? 'anti' : 'semi', nest: { members: query.from.members, conditions } };
}
