/** The share of rows that meet a condition, where no index can be asked: from a sample, or else a guess. */
import type { Column, Comparison, Expression } from '../../expressions/expression.ts';
import { withoutConversion } from '../../expressions/traversal.ts';
import type { Planning } from '../planning.ts';
import { hasImplications } from '../rewrite/implied-conditions.ts';
import { sharePassing, type Trial } from './sampling.ts';
import type { TableFacts } from './table-facts.ts';

const EQUAL = 0.1;
const UNEQUAL = 1 / 3;
const LIKE = 1 / 9;
const UNKNOWN = 0.5;

export function selectivity(conditions: readonly Expression[], planning: Planning): number {
  const trials = new Map<TableFacts, Trial[]>();
  let share = 1;
  for (const condition of conditions) {
    const trial = planning.sampling?.trialOf(condition);
    if (trial) trials.set(trial.table, [...(trials.get(trial.table) ?? []), trial]);
    else share *= hasImplications(condition) ? UNKNOWN : shareOf(condition, planning);
  }
  for (const ofOneTable of trials.values()) share *= sharePassing(ofOneTable);
  return share;
}

function shareOf(condition: Expression, planning: Planning): number {
  switch (condition.kind) {
    case 'and':
      return selectivity(condition.args, planning);
    case 'or':
      return 1 - condition.args.reduce((missed, argument) => missed * (1 - shareOf(argument, planning)), 1);
    case 'not':
      return Math.max(EQUAL, 1 - shareOf(condition.operand, planning));
    case 'null-test':
      return condition.negated ? 1 - EQUAL : EQUAL;
    case 'in':
      return Math.min(UNKNOWN, condition.list.length / (distinctValues(condition.operand, planning) ?? 1 / EQUAL));
    case 'comparison':
      if (condition.operator === '=' || condition.operator === '<=>') return equalShare(condition, planning);
      return condition.operator === '<>' ? 1 - EQUAL : UNEQUAL;
    default:
      return condition.kind === 'call' && condition.name === 'like' ? LIKE : UNKNOWN;
  }
}

/** Of two columns with no statistics, the one in the smaller table is taken to be a key. */
function equalShare({ left, right }: Comparison, planning: Planning): number {
  const known = [left, right].flatMap((side) => distinctValues(side, planning) ?? []);
  if (known.length > 0) return 1 / Math.max(1, ...known);
  const columns = [left, right].flatMap((side) => columnOf(side) ?? []);
  const sizes = columns.flatMap((column) => planning.ownerOf(column)?.rows ?? []);
  return columns.length === 2 && sizes.length > 0 ? Math.min(EQUAL, 1 / Math.min(...sizes)) : EQUAL;
}

export function distinctValues(expression: Expression, planning: Planning): number | undefined {
  const column = columnOf(expression);
  const owner = column && planning.ownerOf(column);
  return column && owner?.distinctValues(owner.table.columns.indexOf(column));
}

function columnOf(expression: Expression): Column | undefined {
  const bare = withoutConversion(expression);
  return bare.kind === 'column' ? bare.column : undefined;
}
