import { type BoundSubquery, boundSubquery } from '../binder/tree/query.ts';
import type { Optimizer } from '../optimizer/optimizer.ts';
import type { Plan } from '../optimizer/plan.ts';
import { Code } from './code/code.ts';
import type { Emitter } from './code/emitter.ts';
import { ExpressionCode } from './code/expression-code.ts';
import { emitAggregate } from './operators/aggregation.ts';
import { emitHashJoin, emitNestedLoop } from './operators/joins.ts';
import { emitLimit, emitSort } from './operators/ordering.ts';
import { emitFilter, emitMaterialize, emitProject, emitTableFunction, emitValues } from './operators/rows.ts';
import { emitAppend, emitDistinct, emitRecursion, emitSetFilter, emitWorkingTable } from './operators/sets.ts';
import { SubqueryCode } from './operators/subqueries.ts';
import { emitFetch, emitStoredCount, emitTableRead } from './operators/table-read.ts';

type Operator<P> = (plan: P, consume: string, emitter: Emitter) => string;

const OPERATORS: { readonly [Kind in Plan['kind']]: Operator<Extract<Plan, { kind: Kind }>> } = {
  'table-read': emitTableRead,
  'stored-count': emitStoredCount,
  fetch: emitFetch,
  values: emitValues,
  'table-function': emitTableFunction,
  filter: emitFilter,
  project: emitProject,
  'nested-loop': emitNestedLoop,
  'hash-join': emitHashJoin,
  aggregate: emitAggregate,
  sort: emitSort,
  limit: emitLimit,
  distinct: emitDistinct,
  append: emitAppend,
  'set-filter': emitSetFilter,
  materialize: emitMaterialize,
  recursion: emitRecursion,
  'working-table': emitWorkingTable,
};

/** Writes the code of one program, handing each node of a plan to its operator. */
export class PlanEmitter implements Emitter {
  readonly code: Code = new Code();
  readonly #subqueries = new SubqueryCode(this);
  readonly expressions: ExpressionCode = new ExpressionCode(this.code, (subquery) =>
    this.#subqueries.value(boundSubquery(subquery)),
  );

  constructor(private readonly optimizer: Optimizer) {}

  planOf(subquery: BoundSubquery): Plan {
    return this.optimizer.subquery(subquery);
  }

  rows(plan: Plan, consume: string): string {
    return `{\n${(OPERATORS[plan.kind] as Operator<Plan>)(plan, consume, this)}\n}`;
  }
}
