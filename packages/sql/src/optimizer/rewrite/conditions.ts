/** Rewrites that give the join order and the indexes more conditions to work with. */
import type { Column, Comparison, Expression, Junction } from '../../expressions/expression.ts';
import { conjunctsOf, isInvariant, isVolatile, sameExpression } from '../../expressions/traversal.ts';

/** `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`. */
export function withCommonFactors(conditions: readonly Expression[]): Expression[] {
  return conditions.flatMap((condition) => (condition.kind === 'or' ? factored(condition) : condition));
}

function factored(disjunction: Junction): Expression[] {
  const branches = disjunction.args.map(conjunctsOf);
  const has = (list: readonly Expression[], wanted: Expression): boolean =>
    list.some((one) => sameExpression(one, wanted));
  const common = branches[0].filter((one) => !isVolatile(one) && branches.every((branch) => has(branch, one)));
  if (common.length === 0) return [disjunction];
  const rests = branches.map((branch) => branch.filter((one) => !has(common, one)));
  if (rests.some((rest) => rest.length === 0)) return common;
  return [...common, { ...disjunction, args: rests.map((args) => ({ ...disjunction, kind: 'and', args })) }];
}

/** `a = b AND b = 5` becomes `a = 5 AND b = 5`, where the two comparisons are made in the same way. */
export function withConstantsPropagated(conditions: readonly Expression[]): Expression[] {
  const result = [...conditions];
  const constants = new Map<Column, Comparison>();
  for (let changed = true; changed; ) {
    changed = false;
    for (const [i, condition] of result.entries()) {
      if (condition.kind !== 'comparison' || condition.operator !== '=') continue;
      for (const [left, right] of [
        [condition.left, condition.right],
        [condition.right, condition.left],
      ]) {
        if (left.kind !== 'column' || constants.has(left.column)) continue;
        const known = right.kind === 'column' ? constants.get(right.column) : undefined;
        const value = known && comparesAlike(known, condition) ? known.right : right;
        if (!isInvariant(value)) continue;
        const fixed = { ...condition, left, right: value };
        constants.set(left.column, fixed);
        result[i] = fixed;
        changed = true;
        break;
      }
    }
  }
  return result;
}

/** To `a = 1 AND a > 5` adds `1 > 5`, which is tested before anything is read or locked. */
export function withContradictionGuards(conditions: readonly Expression[]): Expression[] {
  const tests = conditions.flatMap((one) =>
    one.kind === 'comparison' && one.left.kind === 'column' && isInvariant(one.right)
      ? { test: one, column: one.left.column }
      : [],
  );
  const fixed = new Map(tests.flatMap(({ test, column }) => (test.operator === '=' ? [[column, test] as const] : [])));
  const guards = tests.flatMap(({ test, column }) => {
    const known = fixed.get(column);
    return known && known !== test && comparesAlike(known, test) ? { ...test, left: known.right } : [];
  });
  return [...conditions, ...guards];
}

export function comparesAlike({ domain: a }: Comparison, { domain: b }: Comparison): boolean {
  if (a.kind === 'float' && b.kind === 'float') return a.scale === b.scale;
  return a.kind === b.kind && (a.kind !== 'text' || (b.kind === 'text' && a.collation === b.collation));
}
