import type { BaseTable } from '../../binder/tree/query.ts';
import { isTextMatch, type TextMatch } from '../../binder/tree/text-match.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Expression } from '../../expressions/expression.ts';
import { isInvariant, withoutConversion } from '../../expressions/traversal.ts';
import type { Planning } from '../planning.ts';
import type { Path } from './path.ts';

/** The read of just the rows that a full-text index finds, if a condition rules out all others. */
export function textPath(table: BaseTable, conditions: readonly Expression[], planning: Planning): Path | undefined {
  for (const condition of conditions) {
    const match = requiredMatch(condition, planning);
    if (match?.search.use !== table.use || match.search.index === undefined) continue;
    const access = { kind: 'text', index: match.search.index, search: match.search, query: match.args[1] } as const;
    // Nothing is known of a search before it is made. As in MySQL, it is taken to find one row.
    return { access, sources: [condition], implied: [], rows: 1, seeks: 1 };
  }
  return undefined;
}

/** A MATCH by itself, or compared with a constant in a way that a relevance of zero fails. */
function requiredMatch(condition: Expression, planning: Planning): TextMatch | undefined {
  if (isTextMatch(condition)) return condition;
  if (condition.kind !== 'comparison' || condition.domain.kind !== 'float') return undefined;
  const sides = [condition.left, condition.right];
  const match = sides.map(withoutConversion).find(isTextMatch);
  const bound = sides.find(isInvariant);
  if (!match || !bound) return undefined;
  const zero: Expression = { kind: 'constant', type: condition.domain, nullable: false, value: 0 };
  const atZero = bound === condition.left ? { ...condition, right: zero } : { ...condition, left: zero };
  return planning.presume((parameters) => evaluate(atZero, { parameters }) !== 1) ? match : undefined;
}
