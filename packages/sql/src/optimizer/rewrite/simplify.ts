import type { Nest } from '../../binder/tree/query.ts';
import { withCommonFactors, withConstantsPropagated } from './conditions.ts';
import { withoutNeedlessOuterJoins } from './outer-joins.ts';
import { withSemiJoins } from './semi-joins.ts';

/** Applies the rewrites that always pay, to a nest and the nests within it. */
export function simplified(nest: Nest): Nest {
  const joined = withoutNeedlessOuterJoins({ members: nest.members, conditions: withCommonFactors(nest.conditions) });
  const { members, conditions } = joined.members.length > 0 ? withSemiJoins(joined) : joined;
  return {
    members: members.map((member) => (member.kind === 'nest' ? { ...member, nest: simplified(member.nest) } : member)),
    conditions: withConstantsPropagated(conditions),
  };
}
