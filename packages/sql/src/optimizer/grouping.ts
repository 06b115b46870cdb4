/** Plans a block up to and including its GROUP BY. */

import type { Aggregate, Grouping, Nest, Select, SortKey } from '../binder/tree/query.ts';
import { windowInputs } from '../binder/tree/window.ts';
import type { Expression } from '../expressions/expression.ts';
import { columnsOf } from '../expressions/traversal.ts';
import { distinctValues } from './access/selectivity.ts';
import { COST, cheapest, sortCost } from './costs.ts';
import type { NestPlanner } from './join/nest-planner.ts';
import type { Costed, Plan } from './plan.ts';
import type { Planning } from './planning.ts';

/** Without statistics, a key is taken to have this many values. */
const UNKNOWN_VALUES = 100;

const ONE: Expression = { kind: 'constant', value: 1, type: { kind: 'integer', bytes: 4 }, nullable: false };

export interface Grouped extends Costed {
  /** The groups come in the order of the keys. */
  readonly sorted: boolean;
}

export function planGrouping(select: Select, grouping: Grouping, planner: NestPlanner, planning: Planning): Grouped {
  const { from } = select;
  const aggregated = (input: Costed, streaming: boolean): Grouped => {
    const values = grouping.keys.map(({ expression }) => distinctValues(expression, planning) ?? UNKNOWN_VALUES);
    return {
      plan: { kind: 'aggregate', input: input.plan, grouping, streaming },
      rows: Math.min(
        Math.max(1, input.rows),
        values.reduce((product, count) => product * count, 1),
      ),
      cost: input.cost + input.rows * (streaming ? 1 : COST.hashBuild),
      sorted: streaming,
    };
  };
  if (grouping.keys.length === 0)
    return withoutReading(select, grouping, planner, planning) ?? aggregated(planner.cheapest(from), true);

  const keys = grouping.keys.map(({ expression }): SortKey => ({ expression, descending: false }));
  const [any, ordered] = [planner.cheapest(from), planner.ordered(from, keys)];
  const sorted: Costed = { ...any, plan: { kind: 'sort', input: any.plan, keys }, cost: any.cost + sortCost(any.rows) };
  const unordered = grouping.rollup || select.bigResult ? aggregated(sorted, true) : aggregated(any, false);
  return ordered ? cheapest([aggregated(ordered, true), unordered]) : unordered;
}

/** Whether rows in the order of the grouping's keys are also in the order of `keys`. */
export function followsKeys(keys: readonly SortKey[], grouping: Grouping): boolean {
  const matches = ({ expression, descending }: SortKey, i: number): boolean =>
    !descending && expression.kind === 'column' && expression.column === grouping.keys[i]?.column;
  return !grouping.rollup && keys.every(matches);
}

/** COUNT(*) from the engine's stored count, and MIN and MAX from the ends of indexes. */
function withoutReading(
  select: Select,
  { aggregates }: Grouping,
  planner: NestPlanner,
  planning: Planning,
): Grouped | undefined {
  const { from, outputs, having, windows = [] } = select;
  const [table] = from.members;
  if (from.members.length !== 1 || table.kind !== 'table' || aggregates.length === 0) return undefined;
  const read = columnsOf([...outputs, ...having, ...windows.flatMap(windowInputs)]);
  if (table.columns.some((column) => read.has(column))) return undefined;

  const plans: Plan[] = [];
  for (const aggregate of aggregates) {
    const isCount = aggregate.function.name === 'count' && aggregate.function.args.length === 0;
    const stored = isCount && from.conditions.length === 0 && planning.factsOf(table).hasStoredCount;
    const plan = stored
      ? ({ kind: 'stored-count', table, column: aggregate.column } as const)
      : extreme(aggregate, from, planner);
    if (!plan) return undefined;
    plans.push(plan);
  }
  const plan = plans.reduce((outer, inner) => ({ kind: 'nested-loop', join: 'inner', outer, inner }));
  return { plan, rows: 1, cost: plans.length * COST.seek, sorted: true };
}

function extreme(aggregate: Aggregate, from: Nest, planner: NestPlanner): Plan | undefined {
  const { name, args } = aggregate.function;
  if ((name !== 'min' && name !== 'max') || args[0].kind !== 'column') return undefined;
  const present: Expression = { kind: 'null-test', operand: args[0], negated: true, type: ONE.type, nullable: false };
  const conditions = args[0].nullable ? [...from.conditions, present] : from.conditions;
  const ordered = planner.ordered({ ...from, conditions }, [{ expression: args[0], descending: name === 'max' }]);
  if (!ordered || ordered.cost / Math.max(1, ordered.rows) > planner.cheapest(from).cost) return undefined;
  const first: Plan = { kind: 'limit', input: ordered.plan, limit: { count: ONE } };
  return { kind: 'aggregate', input: first, grouping: { keys: [], aggregates: [aggregate] }, streaming: true };
}
