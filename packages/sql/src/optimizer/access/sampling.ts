/** Estimates of a condition's selectivity, from trying it on a sample of its table's rows. */
import type { Row, Value } from '@handlerton/core';
import { maxBytesOf } from '@handlerton/core/parts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile, maySuspend, someExpression } from '../../expressions/traversal.ts';
import type { DiagnosticsArea } from '../../session/diagnostics.ts';
import type { TableFacts } from './table-facts.ts';

/** A VARCHAR(255) is just within this. */
const WIDEST_SAMPLED_BYTES = 1024;
/** A longer list would take longer to try than most queries take to run. */
const MOST_SAMPLED_NODES = 100;

/** For each row of a table's sample, whether it meets a condition. */
export interface Trial {
  readonly table: TableFacts;
  readonly passed: readonly boolean[];
}

export class Sampling {
  readonly #trials = new Map<Expression, Trial | undefined>();

  constructor(
    private readonly ownerOf: (column: Column) => TableFacts | undefined,
    private readonly parameters: readonly Value[],
    private readonly diagnostics: DiagnosticsArea,
  ) {}

  /** Undefined unless the condition reads one table alone, which has a sample, and can safely be tried on it. */
  trialOf(condition: Expression): Trial | undefined {
    if (!this.#trials.has(condition))
      this.#trials.set(
        condition,
        this.diagnostics.silently(() => this.#try(condition)),
      );
    return this.#trials.get(condition);
  }

  #try(condition: Expression): Trial | undefined {
    const columns = [...columnsOf([condition])];
    const table = columns.length > 0 ? this.ownerOf(columns[0]) : undefined;
    const isSampled = (column: Column): boolean => this.ownerOf(column) === table && isNarrow(column);
    if (!table || !columns.every(isSampled) || isVolatile(condition) || maySuspend(condition)) return undefined;
    let nodes = 0;
    if (someExpression(condition, () => ++nodes > MOST_SAMPLED_NODES)) return undefined;
    const rows = table.sample(table.table.columns.flatMap((column, place) => (isNarrow(column) ? place : [])));
    const places = new Map(columns.map((column) => [column, table.table.columns.indexOf(column)]));
    const passes = (row: Row): boolean =>
      Boolean(evaluate(condition, { parameters: this.parameters, read: (column) => row[places.get(column) ?? -1] }));
    return rows.length > 0 ? { table, passed: rows.map(passes) } : undefined;
  }
}

function isNarrow({ type }: Column): boolean {
  return maxBytesOf(type) <= WIDEST_SAMPLED_BYTES;
}

/** The share of one table's rows that pass all the trials. Where too few of the sample do, they are taken to be independent. */
export function sharePassing(trials: readonly Trial[]): number {
  const size = trials[0].passed.length;
  const count = (passed: readonly boolean[]): number => passed.reduce((sum, one) => sum + Number(one), 0);
  const together = count(trials[0].passed.map((_, i) => trials.every(({ passed }) => passed[i])));
  if (together > 1) return together / size;
  const independent = trials.reduce((share, { passed }) => (share * Math.max(0.5, count(passed))) / size, 1);
  return Math.min(independent, 1 / size);
}
