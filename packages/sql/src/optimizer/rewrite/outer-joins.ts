import type { Member, Nest } from '../../binder/tree/query.ts';
import { columnsGivenBy } from '../../binder/tree/query-columns.ts';
import type { Column, Expression } from '../../expressions/expression.ts';

/** Makes a left join an inner one, free to be reordered, where a condition would throw away its rows of NULLs. */
export function withoutNeedlessOuterJoins(nest: Nest): Nest {
  let { members, conditions } = nest;
  for (;;) {
    const needless = members.find((member) => isNeedless(member, conditions));
    if (needless?.kind !== 'nest') return { members, conditions };
    const freed = needless.nest.members.map((member) => ({ ...member, after: member.after ?? needless.after }));
    members = members.flatMap((member) => (member === needless ? freed : member));
    conditions = [...conditions, ...needless.nest.conditions];
  }
}

function isNeedless(member: Member, conditions: readonly Expression[]): boolean {
  if (member.kind !== 'nest' || member.join !== 'left') return false;
  const columns = new Set(columnsGivenBy(member));
  return conditions.some((condition) => cannotHold(condition, columns));
}

/** Whether a condition is false or unknown when all of `nulls` are NULL. */
function cannotHold(condition: Expression, nulls: ReadonlySet<Column>): boolean {
  switch (condition.kind) {
    case 'and':
      return condition.args.some((argument) => cannotHold(argument, nulls));
    case 'or':
      return condition.args.every((argument) => cannotHold(argument, nulls));
    case 'null-test':
      return condition.negated && isNull(condition.operand, nulls);
    default:
      return isNull(condition, nulls);
  }
}

function isNull(expression: Expression, nulls: ReadonlySet<Column>): boolean {
  switch (expression.kind) {
    case 'column':
      return nulls.has(expression.column);
    case 'call':
      return !expression.acceptsNull && expression.args.some((argument) => isNull(argument, nulls));
    case 'comparison':
      return expression.operator !== '<=>' && (isNull(expression.left, nulls) || isNull(expression.right, nulls));
    case 'in':
    case 'not':
      return isNull(expression.operand, nulls);
    default:
      return false;
  }
}
