/**
 * Takes a statement that reads or writes rows from its syntax to its result:
 *
 *     bind → lock names → open tables → optimize → compile → run
 *
 * A statement of a shape that has been seen goes straight to its cached program, and only locks, opens and runs.
 */

import type { DataType, Task, Value } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import { topPlace } from '../binder/binder.ts';
import { Binding } from '../binder/binding.ts';
import { bindOverRow, bindRowRules, validateRules } from '../binder/change/row-rules.ts';
import { Parameters } from '../binder/parameters.ts';
import { bindView } from '../binder/query/tables.ts';
import type { ForeignKey, TableSchema, ViewSchema } from '../catalog/schema.ts';
import type { Program } from '../executor/code/code.ts';
import { Execution } from '../executor/execution.ts';
import { checkForeignKey, copyRows, type TableCopy } from '../executor/write/table-copy.ts';
import type { TypedValue } from '../expressions/expression.ts';
import { Optimizer } from '../optimizer/optimizer.ts';
import { Planning, type Premise } from '../optimizer/planning.ts';
import type { Pruning } from '../optimizer/pruning.ts';
import { parseStatement } from '../parser/index.ts';
import { LONGEST_SHAPED_TEXT, type Shape, shapeOf } from '../parser/shape.ts';
import type { ExpressionNode } from '../parser/syntax/index.ts';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { OpenTable, TableUse } from '../session/table-use.ts';
import { bindStatement, type Compilable, type DataStatement, resultColumnsOf } from './compilation.ts';
import { PlanCache, type Variant } from './plan-cache.ts';
import { startTrace } from './tracing.ts';
import { bindValueList } from './value-list.ts';

export { type DataStatement, isDataStatement } from './compilation.ts';

export interface Request {
  readonly sql: string;
  readonly statement: DataStatement;
  readonly parameters: readonly TypedValue[];
  /** `text`: `sql` is this one statement. `prepared`: the same statement object will come again. */
  readonly cache?: 'text' | 'prepared';
  /** Set by `recognize`, whose `statement` is an earlier one of the same shape, with other literals. */
  readonly recognized?: { readonly shape: Shape; readonly plan: CachedPlan };
}

/** A statement that is bound, and whose tables' names are locked. */
interface Locked<Output, Result> {
  readonly bound: Compilable<Output, Result>;
  readonly binding: Binding;
  readonly catalogVersion: number;
}

interface Compiled<Output, Result> {
  readonly uses: readonly TableUse[];
  readonly program: Program<Output, Result>;
  readonly pruning: Pruning | undefined;
  readonly catalogVersion: number;
}

interface CachedPlan extends Compiled<ResultSink, Completion> {
  readonly statement: DataStatement;
}

const NO_PARAMETERS: readonly TypedValue[] = [];
const NO_TYPES: readonly DataType[] = [];

export class Pipeline {
  readonly #plans = new PlanCache<CachedPlan>();
  /** Those of `runCached`. */
  readonly #parts = new PlanCache<Compiled<never, unknown>>();
  #planVersion = -1;
  #catalogVersion = -1;

  constructor(private readonly session: ServerSession) {}

  /** A request for a text statement, if one of its shape has been planned. That saves parsing it. */
  recognize(sql: string): Request | undefined {
    const shape = this.#shapeOf(sql);
    const plan = shape && this.#find(shape.key, shape.values, NO_TYPES);
    return (
      plan && { sql, statement: plan.statement, parameters: NO_PARAMETERS, cache: 'text', recognized: { shape, plan } }
    );
  }

  *execute(request: Request, sink: ResultSink): Task<Completion> {
    const { session } = this;
    const values = request.recognized?.shape.values ?? request.parameters.map(({ value }) => value);
    const plan =
      request.recognized?.plan ?? (request.cache === 'prepared' ? this.#findPrepared(request, values) : undefined);
    if (!plan) return yield* this.#planAndRun(request, sink);

    const locking = session.tables.lock(plan.uses);
    if (locking) yield locking;
    if (plan.catalogVersion !== session.catalog.version) return yield* this.#planAndRun(request, sink);
    const opening = session.tables.open(plan.uses, true);
    const tables = opening instanceof Promise ? yield* resultOf(opening) : opening;
    const execution = new Execution(
      session,
      values,
      plan.pruning ? yield* plan.pruning.narrow(plan.uses, tables, values) : tables,
    );
    try {
      return yield* plan.program(execution, sink);
    } finally {
      const closing = execution.close();
      if (closing) yield closing;
    }
  }

  /** The columns of a statement's result. Parameters that are only counted are NULLs, since they have no types yet. */
  describe(statement: DataStatement, parameters: number | readonly TypedValue[]): readonly ResultColumn[] {
    const unknown = (): TypedValue => ({ type: { kind: 'null' }, value: null });
    const markers = typeof parameters === 'number' ? Array.from({ length: parameters }, unknown) : parameters;
    return bindStatement(statement, this.#binding(markers)).columns;
  }

  describeView(view: ViewSchema): ResultColumn[] {
    const columns = resultColumnsOf(
      bindView(view, topPlace(new Binding(this.session, Parameters.ofMarkers(NO_PARAMETERS), false))),
    );
    return columns.map((column, i) => ({ ...column, name: view.columns[i] ?? column.name }));
  }

  /** The values of expressions that stand outside any query, as in SET and DO. */
  evaluate(nodes: readonly ExpressionNode[], parameters: readonly TypedValue[]): Task<TypedValue[]> {
    return this.runOnce((binding) => bindValueList(nodes, binding), parameters, undefined);
  }

  /** Runs something whose plan is not kept. */
  *runOnce<Output, Result>(
    bind: (binding: Binding) => Compilable<Output, Result>,
    parameters: readonly TypedValue[],
    output: Output,
  ): Task<Result> {
    const locked = yield* this.#bindAndLock(bind, () => Parameters.ofMarkers(parameters));
    const { result } = yield* this.#run(locked, output);
    return result;
  }

  /** Runs a part of a stored program, and keeps its plan under `owner`. */
  *runCached<Output, Result>(
    owner: object,
    bind: (binding: Binding) => Compilable<Output, Result>,
    parameters: readonly TypedValue[],
    output: Output,
  ): Task<Result> {
    const { session } = this;
    const [values, types] = [parameters.map(({ value }) => value), parameters.map(({ type }) => type)];
    this.#discardOutdated();
    const plan = this.#parts.find(owner, values, types) as Compiled<Output, Result> | undefined;
    if (plan?.uses.length) yield* resultOf(session.tables.lock(plan.uses));
    if (plan?.catalogVersion === session.catalog.version) {
      const tables = yield* resultOf(session.tables.open(plan.uses, true));
      const execution = new Execution(
        session,
        values,
        plan.pruning ? yield* plan.pruning.narrow(plan.uses, tables, values) : tables,
      );
      try {
        return yield* plan.program(execution, output);
      } finally {
        execution.close();
      }
    }
    const { planVersion } = session;
    const locked = yield* this.#bindAndLock(bind, () => Parameters.ofMarkers(parameters));
    const { binding, catalogVersion } = locked;
    const { result, program, planning } = yield* this.#run(locked, output);
    const { pruning, premises } = planning;
    if (this.#isCurrent(catalogVersion, planVersion))
      this.#parts.add(
        owner,
        variantOf({ uses: binding.uses, program, pruning, catalogVersion }, binding, premises, parameters),
      );
    return result;
  }

  validateTable(schema: TableSchema): void {
    const enforced = { ...schema, checks: schema.checks.map((check) => ({ ...check, enforced: true })) };
    validateRules(bindRowRules(enforced, topPlace(this.#binding(NO_PARAMETERS))));
  }

  typeOverRow(table: Pick<TableSchema, 'name' | 'columns'>, expression: string): DataType {
    return bindOverRow(table, expression, topPlace(this.#binding(NO_PARAMETERS))).type;
  }

  copyRows(copy: TableCopy): Task<number> {
    return copyRows(copy, bindRowRules(copy.to.schema, topPlace(this.#binding(NO_PARAMETERS))), this.session);
  }

  checkForeignKey(child: OpenTable, foreignKey: ForeignKey, parent: OpenTable): Task<void> {
    return checkForeignKey(child, foreignKey, parent);
  }

  *#planAndRun(request: Request, sink: ResultSink): Task<Completion> {
    const { sql, cache, parameters, recognized } = request;
    const statement = recognized
      ? (parseStatement(sql, this.session.parserOptions).statement as DataStatement)
      : request.statement;
    const { planVersion } = this.session;
    const shape = cache === 'text' ? this.#shapeOf(sql) : undefined;
    const parametersOf = (): Parameters =>
      shape ? Parameters.ofLiterals(shape.values, shape.starts) : Parameters.ofMarkers(parameters);
    const locked = yield* this.#bindAndLock((binding) => bindStatement(statement, binding), parametersOf);
    const { binding, catalogVersion } = locked;
    const { result, program, planning } = yield* this.#run(locked, sink);

    const key = cache === 'prepared' ? statement : shape?.key;
    if (key !== undefined && this.#isCurrent(catalogVersion, planVersion)) {
      const plan = { statement, uses: binding.uses, program, pruning: planning.pruning, catalogVersion };
      this.#plans.add(key, variantOf(plan, binding, planning.premises, parameters));
    }
    return result;
  }

  /** Names can be locked only once they are known. If a definition changed during the wait, it is all done again. */
  *#bindAndLock<Output, Result>(
    bind: (binding: Binding) => Compilable<Output, Result>,
    parameters: () => Parameters,
  ): Task<Locked<Output, Result>> {
    const { catalog, tables } = this.session;
    for (;;) {
      const [binding, catalogVersion] = [new Binding(this.session, parameters()), catalog.version];
      const bound = bind(binding);
      if (binding.uses.length > 0) yield* resultOf(tables.lock(binding.uses));
      if (catalog.version === catalogVersion) return { bound, binding, catalogVersion };
    }
  }

  *#run<Output, Result>(
    { bound, binding }: Locked<Output, Result>,
    output: Output,
  ): Task<{ result: Result; program: Program<Output, Result>; planning: Planning }> {
    const { session } = this;
    const { values } = binding.parameters;
    const tables = binding.uses.length > 0 ? yield* resultOf(session.tables.open(binding.uses, true)) : [];
    const trace = startTrace(binding);
    const planning = new Planning(session, tables, values, trace);
    const program = bound.compile(new Optimizer(planning));
    const { pruning } = planning;
    const execution = new Execution(
      session,
      values,
      pruning ? yield* pruning.narrow(binding.uses, tables, values) : tables,
    );
    execution.trace = trace;
    try {
      return { result: yield* program(execution, output), program, planning };
    } finally {
      const closing = execution.close();
      if (closing) yield closing;
    }
  }

  #binding(markers: readonly TypedValue[]): Binding {
    return new Binding(this.session, Parameters.ofMarkers(markers));
  }

  #shapeOf(sql: string): Shape | undefined {
    return sql.length > LONGEST_SHAPED_TEXT ? undefined : shapeOf(sql, this.session.parserOptions);
  }

  #findPrepared({ statement, parameters }: Request, values: readonly Value[]): CachedPlan | undefined {
    return this.#find(
      statement,
      values,
      parameters.map(({ type }) => type),
    );
  }

  #find(key: unknown, values: readonly Value[], types: readonly DataType[]): CachedPlan | undefined {
    this.#discardOutdated();
    return this.#plans.find(key, values, types);
  }

  #isCurrent(catalogVersion: number, planVersion: number): boolean {
    this.#discardOutdated();
    return catalogVersion === this.#catalogVersion && planVersion === this.#planVersion;
  }

  /** Discards all plans if something that any of them might rest on has changed. */
  #discardOutdated(): void {
    const { planVersion, catalog } = this.session;
    if (planVersion !== this.#planVersion || catalog.version !== this.#catalogVersion) {
      this.#plans.clear();
      this.#parts.clear();
    }
    this.#planVersion = planVersion;
    this.#catalogVersion = catalog.version;
  }
}

function variantOf<T>(
  plan: T,
  binding: Binding,
  premises: readonly Premise[],
  markers: readonly TypedValue[],
): Variant<T> {
  const { values, fixed } = binding.parameters;
  return {
    plan,
    premises: [...binding.assumptions, ...premises],
    fixed: fixed.map((index) => ({ index, value: values[index] })),
    types: markers.map(({ type }) => type),
  };
}
