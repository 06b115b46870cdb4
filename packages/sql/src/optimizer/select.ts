/** Plans one query block: its joins, and the steps that follow them. */
import type { Computed, Limit, Select, SortKey } from '../binder/tree/query.ts';
import { columnsReadIn, expressionsAfterJoins } from '../binder/tree/query-columns.ts';
import { columnsOf, isInvariant, rewrite } from '../expressions/traversal.ts';
import { COST, sortCost } from './costs.ts';
import { followsKeys, planGrouping } from './grouping.ts';
import { type Block, NestPlanner } from './join/nest-planner.ts';
import { type Costed, filtered, type Plan, projected } from './plan.ts';
import type { Planning } from './planning.ts';
import { simplified } from './rewrite/simplify.ts';

export function planSelect(written: Select, surroundings: Omit<Block, 'read'>): Costed {
  const simple = { ...written, from: simplified(written.from) };
  // The outputs of a write are its new values, which the executor works out as it assigns them.
  const select = surroundings.changed.length > 0 ? { ...simple, columns: [], outputs: [] } : simple;
  const { planning } = surroundings;
  const read = new Set([...columnsReadIn(select.from), ...columnsOf(expressionsAfterJoins(simple))]);
  const planner = new NestPlanner({ ...surroundings, read });
  const order = orderOfInput(select);

  if (select.grouping) {
    const grouped = planGrouping(select, select.grouping, planner, planning);
    const inOrder = select.grouping.keys.length === 0 || (grouped.sorted && followsKeys(order, select.grouping));
    return finished(select, grouped, inOrder || order.length === 0);
  }
  const any = planner.cheapest(select.from);
  if (order.length === 0) return finished(select, any, true);
  const ordered = planner.ordered(select.from, order);
  if (!ordered) return finished(select, any, false);
  const wanted = rowsWanted(select.limit, planning);
  const stoppedEarly = ordered.cost * Math.min(1, wanted / ordered.rows);
  return stoppedEarly <= any.cost + sortCost(any.rows, wanted)
    ? finished(select, ordered, true)
    : finished(select, any, false);
}

/** ORDER BY in terms of what the outputs are computed from, less the keys that cannot vary. */
function orderOfInput({ order, columns, outputs }: Select): SortKey[] {
  return order
    .map(({ expression, descending }) => ({
      expression: rewrite(expression, (part) =>
        part.kind === 'column' ? outputs[columns.indexOf(part.column)] : undefined,
      ),
      descending,
    }))
    .filter(({ expression }) => !isInvariant(expression));
}

function rowsWanted(limit: Limit | undefined, planning: Planning): number {
  if (!limit || limit.countsAll) return Number.POSITIVE_INFINITY;
  const parts = limit.offset ? [limit.count, limit.offset] : [limit.count];
  return planning.estimate(parts, ([count, offset = 0]) => Number(count) + Number(offset)) ?? Number.POSITIVE_INFINITY;
}

/** Outputs that DISTINCT and the sort do not need are computed last, and so only for the rows that LIMIT keeps. */
function finished(select: Select, input: Costed, inOrder: boolean): Costed {
  const { columns, outputs, distinct, order: keys, limit } = select;
  const sortedOn = columnsOf(inOrder ? [] : keys.map(({ expression }) => expression));
  const computed = columns.map((column, i): Computed => ({ column, expression: outputs[i] }));
  const early = computed.filter(({ column }) => distinct || sortedOn.has(column));

  let plan: Plan = projected(filtered(input.plan, select.having), early);
  if (distinct) plan = { kind: 'distinct', input: plan, columns };
  if (!inOrder) plan = { kind: 'sort', input: plan, keys, limit };
  if (limit) plan = { kind: 'limit', input: plan, limit };
  return {
    plan: projected(
      plan,
      computed.filter((one) => !early.includes(one)),
    ),
    rows: limit?.count.kind === 'constant' ? Math.min(input.rows, Number(limit.count.value)) : input.rows,
    cost: input.cost + (distinct ? input.rows * COST.hashBuild : 0) + (inOrder ? 0 : sortCost(input.rows)),
  };
}
