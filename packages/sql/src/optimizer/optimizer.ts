import type { Delete, Update } from '../binder/tree/change.ts';
import type { BaseTable, BoundSubquery, Query, SetOperation } from '../binder/tree/query.ts';
import type { Column } from '../expressions/expression.ts';
import { reference } from '../expressions/index.ts';
import { arrangedForChange, requireKeyOrLimit } from './change.ts';
import { type Costed, type Plan, projected } from './plan.ts';
import type { Planning } from './planning.ts';
import { planSelect } from './select.ts';

/** How many times a recursion's step is taken to run. */
const RECURSION_DEPTH = 10;
/** How many rows a table function is taken to give. */
const FUNCTION_ROWS = 2;

/** Chooses the plans of one statement. */
export class Optimizer {
  readonly #subqueries = new Map<Query, Plan>();
  readonly #shared = new Map<Query, Costed>();

  constructor(readonly planning: Planning) {}

  /** A plan that gives the query's `columns`. */
  query(query: Query): Costed {
    switch (query.kind) {
      case 'select':
        return this.#select(query, []);
      case 'set-operation':
        return this.#setOperation(query);
      case 'values':
        return { plan: query, rows: query.rows.length, cost: query.rows.length };
      case 'table-function':
        return { plan: query, rows: FUNCTION_ROWS, cost: FUNCTION_ROWS };
      case 'working-table':
        return { plan: query, rows: 1, cost: 1 };
      case 'shared': {
        const { source, columns } = query;
        const { plan: input, rows, cost } = this.#shared.get(source) ?? this.query(source);
        this.#shared.set(source, { plan: input, rows, cost });
        return { plan: { kind: 'shared', input, from: source.columns, columns }, rows, cost: rows };
      }
      case 'recursion': {
        const { columns, all } = query;
        const [anchor, step] = [this.#into(columns, query.anchor), this.#into(columns, query.step)];
        return {
          plan: { kind: 'recursion', anchor: anchor.plan, step: step.plan, all, columns },
          rows: anchor.rows + step.rows * RECURSION_DEPTH,
          cost: anchor.cost + step.cost * RECURSION_DEPTH,
        };
      }
    }
  }

  subquery({ query }: BoundSubquery): Plan {
    const plan = this.#subqueries.get(query) ?? this.query(query).plan;
    this.#subqueries.set(query, plan);
    return plan;
  }

  /** A plan that gives the rows to change, in a way that the changes cannot disturb. */
  change(change: Update | Delete): Plan {
    if (this.planning.session.variable('sql_safe_updates')) requireKeyOrLimit(change, this.planning);
    const tables = change.targets.map(({ table }) => table);
    return arrangedForChange(this.#select(change.selection, tables).plan, change, this.planning);
  }

  #select(select: Query & { kind: 'select' }, changed: readonly BaseTable[]): Costed {
    return planSelect(select, { planning: this.planning, changed, planQuery: (query) => this.query(query) });
  }

  #setOperation({ operator, all, columns, inputs }: SetOperation): Costed {
    const planned = inputs.map((input) => this.#into(columns, input));
    const plans = planned.map(({ plan }) => plan);
    const cost = planned.reduce((sum, input) => sum + input.cost + input.rows, 0);
    if (operator !== 'union') {
      const plan = plans.reduce((input, other) => ({ kind: 'set-filter', operator, all, input, other, columns }));
      return { plan, rows: planned[0].rows, cost };
    }
    const appended: Plan = { kind: 'append', inputs: plans };
    const rows = planned.reduce((sum, input) => sum + input.rows, 0);
    return { plan: all ? appended : { kind: 'distinct', input: appended, columns }, rows, cost };
  }

  #into(columns: readonly Column[], query: Query): Costed {
    const costed = this.query(query);
    const renamed = columns.map((column, i) => ({ column, expression: reference(query.columns[i]) }));
    return { ...costed, plan: projected(costed.plan, renamed) };
  }
}
