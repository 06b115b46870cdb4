import type { Value } from '@handlerton/core';
import type { BaseTable } from '../binder/tree/query.ts';
import { evaluate } from '../expressions/evaluate.ts';
import type { Column, Expression } from '../expressions/expression.ts';
import { someExpression } from '../expressions/traversal.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { OpenTable } from '../session/table-use.ts';
import { isSwitchedOn, type OptimizerFlag } from '../variables/optimizer-switch.ts';
import { workingMemory } from '../variables/working-memory.ts';
import { Sampling } from './access/sampling.ts';
import { factsOf, type TableFacts } from './access/table-facts.ts';
import { Pruning } from './pruning.ts';
import type { OptimizerTrace } from './trace.ts';

/** Something that a plan was chosen on. The plan is right regardless, but is made anew once this stops holding. */
export type Premise = (parameters: readonly Value[]) => boolean;

/** An estimate may drift by this factor, or among this many rows, before the plan is chosen again. */
const TOLERATED_FACTOR = 8;
const FEW_ROWS = 32;

const FEWEST_ROWS_OF_LARGE_TABLE = 5000;

/** What the optimizer knows about one statement's tables and parameters, and what it has relied on. */
export class Planning {
  readonly premises: Premise[] = [];
  /** Set for EXPLAIN: estimates are wanted even where nothing turns on them. */
  showsEstimates = false;
  /** Among those that planning has come to. Without one any plan is quick, so samples would not pay, and MySQL's is best. */
  hasLargeTable = false;
  readonly #flags = new Map<OptimizerFlag, boolean>();
  /** Only if a table is partitioned. */
  readonly pruning: Pruning | undefined;
  readonly #facts = new Map<BaseTable, TableFacts>();
  readonly #owners = new Map<Column, TableFacts>();
  #sampling: Sampling | undefined;

  constructor(
    readonly session: ServerSession,
    readonly tables: readonly (OpenTable | undefined)[],
    private readonly parameters: readonly Value[],
    readonly trace: OptimizerTrace | undefined = undefined,
  ) {
    this.pruning = tables.some((open) => open?.schema.partitioning) ? new Pruning(session) : undefined;
  }

  get joinBufferBytes(): number {
    return Number(this.session.variable('join_buffer_size'));
  }

  /** Present if there is a large table, and others to join it to. */
  get sampling(): Sampling | undefined {
    if (!this.hasLargeTable || this.tables.length < 2 || !this.allows('condition_fanout_filter')) return undefined;
    this.#sampling ??= new Sampling((column) => this.ownerOf(column), this.parameters, this.session.diagnostics);
    return this.#sampling;
  }

  get hashBytes(): number {
    return workingMemory(this.session, 'join_buffer_size');
  }

  /** Whether a flag of `optimizer_switch` is on. */
  allows(flag: OptimizerFlag): boolean {
    const known = this.#flags.get(flag) ?? isSwitchedOn(this.session.variable('optimizer_switch'), flag);
    this.#flags.set(flag, known);
    return known;
  }

  factsOf(table: BaseTable): TableFacts {
    const known = this.#facts.get(table);
    if (known) return known;
    const facts = factsOf(table, (this.tables[table.use] as OpenTable).table);
    this.#facts.set(table, facts);
    for (const column of table.columns) this.#owners.set(column, facts);
    this.premises.push(facts.isCurrent);
    this.hasLargeTable ||= facts.rows >= FEWEST_ROWS_OF_LARGE_TABLE;
    return facts;
  }

  /** The table that a column is read from, if it is one that planning has come to. */
  ownerOf(column: Column): TableFacts | undefined {
    return this.#owners.get(column);
  }

  /** Whether something about the parameters holds. The plan is reused only while the answer stays the same. */
  presume(holds: (parameters: readonly Value[]) => boolean): boolean {
    const answerFor = (parameters: readonly Value[]): boolean =>
      this.session.diagnostics.silently(() => holds(parameters)) ?? false;
    const first = answerFor(this.parameters);
    this.premises.push((parameters) => answerFor(parameters) === first);
    return first;
  }

  /**
   * An estimate made from the values of invariant expressions, or undefined if evaluating them fails. If they hold
   * parameters, other values that give a very different estimate get a plan of their own.
   */
  estimate(expressions: readonly Expression[], estimator: (values: Value[]) => number): number | undefined {
    const estimateFor = (parameters: readonly Value[]): number | undefined =>
      this.session.diagnostics.silently(() => estimator(expressions.map((item) => evaluate(item, { parameters }))));
    const first = estimateFor(this.parameters);
    if (expressions.some((item) => someExpression(item, ({ kind }) => kind === 'parameter'))) {
      this.premises.push((parameters) => areAlike(first ?? 0, estimateFor(parameters) ?? 0));
    }
    return first;
  }
}

function areAlike(a: number, b: number): boolean {
  return Math.max(a, b) <= Math.max(FEW_ROWS, Math.min(a, b) * TOLERATED_FACTOR);
}
