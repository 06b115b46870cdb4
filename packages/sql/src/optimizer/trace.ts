import type { BaseTable } from '../binder/tree/query.ts';
import type { Costed, TableRead } from './plan.ts';

/** Beyond this many, the join orders that were tried are only counted. */
const MOST_PLANS = 500;

/** What the optimizer weighed for one statement, and how its sorts went. It is shown as OPTIMIZER_TRACE. */
export class OptimizerTrace {
  readonly #tables: object[] = [];
  readonly #plans: object[] = [];
  readonly #sorts: object[] = [];
  #planCount = 0;

  pathsConsidered({ alias, schema }: BaseTable, paths: readonly Costed<TableRead>[], chosen: Costed): void {
    const considered = paths.map((path) => {
      const { access, examined, covering } = path.plan;
      const indexes = access.kind === 'merge' ? access.scans : access.kind === 'scan' ? [] : [access];
      return {
        access_type: {
          scan: 'scan',
          index: 'index',
          lookup: 'ref',
          range: 'range',
          merge: 'index_merge',
          text: 'fulltext',
          window: 'range',
        }[access.kind],
        index: indexes.map(({ index }) => schema.indexes[index].name).join(',') || undefined,
        index_only: covering,
        rows: rounded(examined),
        cost: rounded(path.cost),
        chosen: path === chosen,
      };
    });
    this.#tables.push({ table: alias, considered_access_paths: considered });
  }

  joinConsidered(tables: readonly string[], { plan, rows, cost }: Costed): void {
    if (++this.#planCount > MOST_PLANS) return;
    this.#plans.push({
      plan_prefix: tables.slice(0, -1),
      table: tables.at(-1),
      method: plan.kind,
      rows_for_plan: rounded(rows),
      cost_for_plan: rounded(cost),
    });
  }

  sorted(sort: { size: number; runsWritten: number; usesQueue: boolean; mostBytes: number }, byRowId: boolean): void {
    if (this.#sorts.length === MOST_PLANS) return;
    this.#sorts.push({
      filesort_priority_queue_optimization: { chosen: sort.usesQueue },
      filesort_summary: {
        memory_available: sort.mostBytes,
        num_rows_found: sort.size,
        num_initial_chunks_spilled_to_disk: sort.runsWritten,
        number_of_tmp_files: sort.runsWritten,
        sort_mode: byRowId ? '<sort_key, rowid>' : '<sort_key, additional_fields>',
      },
    });
  }

  text(): string {
    const optimization = [
      { rows_estimation: this.#tables },
      { considered_execution_plans: this.#plans, plans_considered: this.#planCount },
    ];
    const steps = [{ join_optimization: { steps: optimization } }, { join_execution: { steps: this.#sorts } }];
    return JSON.stringify({ steps }, undefined, 2);
  }
}

export function rounded(number: number): number {
  return Math.round(number * 100) / 100;
}
