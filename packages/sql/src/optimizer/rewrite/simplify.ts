import type { Nest } from '../../binder/tree/query.ts';
import type { Planning } from '../planning.ts';
import { withCommonFactors, withConstantsPropagated, withContradictionGuards } from './conditions.ts';
import { withConditionsPushedDown } from './derived-conditions.ts';
import { withImpliedConditions } from './implied-conditions.ts';
import { withoutNeedlessOuterJoins } from './outer-joins.ts';
import { withSemiJoins } from './semi-joins.ts';

/** Applies the rewrites that always pay, to a nest and the nests within it. */
export function simplified(nest: Nest, planning: Planning): Nest {
  const joined = withoutNeedlessOuterJoins({ members: nest.members, conditions: withCommonFactors(nest.conditions) });
  const { members, conditions } =
    joined.members.length > 0 && planning.allows('semijoin') ? withSemiJoins(joined) : joined;
  const propagated = withImpliedConditions({
    members: members.map((member) =>
      member.kind === 'nest' ? { ...member, nest: simplified(member.nest, planning) } : member,
    ),
    conditions: withContradictionGuards(withConstantsPropagated(conditions)),
  });
  return planning.allows('derived_condition_pushdown') ? withConditionsPushedDown(propagated) : propagated;
}
