import type { Nest } from '../../binder/tree/query.ts';
import { columnsGivenBy } from '../../binder/tree/query-columns.ts';
import type { Column, Expression, Junction } from '../../expressions/expression.ts';
import { columnsOf, conjunctsOf, isInvariant, withoutConversion } from '../../expressions/traversal.ts';

const narrowedBeforehand = new WeakSet<Expression>();

/** Whether most rows that fail the condition have already failed one that it implies. */
export function hasImplications(condition: Expression): boolean {
  return narrowedBeforehand.has(condition);
}

/**
 * To `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` adds `a.x = 1 OR a.x = 3` and `b.y = 2 OR b.y = 4`, which can be
 * tested before the join.
 */
export function withImpliedConditions(nest: Nest): Nest {
  if (nest.members.length < 2 || !nest.conditions.some(({ kind }) => kind === 'or')) return nest;
  const owned = nest.members.flatMap((member) => (member.kind === 'nest' ? [] : new Set(columnsGivenBy(member))));
  const conditions = nest.conditions.flatMap((condition) => {
    const implied = condition.kind === 'or' ? owned.flatMap((own) => impliedAbout(own, condition) ?? []) : [];
    if (implied.length > 0) narrowedBeforehand.add(condition);
    return [condition, ...implied];
  });
  return { members: nest.members, conditions };
}

function impliedAbout(own: ReadonlySet<Column>, disjunction: Junction): Junction | undefined {
  const readsOnlyOwn = (expression: Expression): boolean => {
    const columns = [...columnsOf([expression])];
    return columns.length > 0 && columns.every((column) => own.has(column));
  };
  if (readsOnlyOwn(disjunction)) return undefined;
  const branches: Expression[] = [];
  for (const branch of disjunction.args) {
    const args = conjunctsOf(branch).filter((one) => isPlainTest(one) && readsOnlyOwn(one));
    if (args.length === 0) return undefined;
    branches.push(args.length === 1 ? args[0] : { ...disjunction, kind: 'and', args });
  }
  return { ...disjunction, args: branches };
}

/** Whether a condition only compares columns and constants, so that no row can make it fail or warn. */
export function isPlainTest(condition: Expression): boolean {
  const isPlain = (operand: Expression): boolean => {
    const bare = withoutConversion(operand);
    return isInvariant(operand) || (bare.kind === 'column' && (bare === operand || convertsSafely(bare, operand)));
  };
  switch (condition.kind) {
    case 'and':
    case 'or':
      return condition.args.every(isPlainTest);
    case 'not':
      return isPlainTest(condition.operand);
    case 'comparison':
      return isPlain(condition.left) && isPlain(condition.right);
    case 'in':
      return isPlain(condition.operand) && condition.list.every(isInvariant);
    case 'call':
      return condition.name === 'like' && condition.args.every(isPlain);
    default:
      return condition.kind === 'null-test' && isPlain(condition.operand);
  }
}

function convertsSafely({ type: from }: Expression, { type: to }: Expression): boolean {
  return from.kind === to.kind || ['integer', 'decimal', 'date'].includes(from.kind);
}
