import type { BoundSubquery } from '../../binder/tree/query.ts';
import type { Column } from '../../expressions/expression.ts';
import { columnsGiven, type Plan } from '../../optimizer/plan.ts';
import { type Code, PACE } from './code.ts';
import type { ExpressionCode } from './expression-code.ts';

/** What each operator writes its code with. */
export interface Emitter {
  readonly code: Code;
  readonly expressions: ExpressionCode;
  /** Code that runs `consume` for each row of `plan`, with the row in its columns' variables. */
  rows(plan: Plan, consume: string): string;
  planOf(subquery: BoundSubquery): Plan;
}

/** The columns of a plan that an operator has to keep for its consumer. */
export function keptColumns({ code }: Emitter, plan: Plan): Column[] {
  return [...new Set(columnsGiven(plan))].filter((column) => code.isRead(column));
}

/** The columns' values, to go inside an array literal. */
export function packed({ code }: Emitter, columns: readonly Column[]): string[] {
  return columns.map((column) => code.read(column));
}

/** Sets the columns from an array, starting at `first`. */
export function unpacked({ code }: Emitter, array: string, columns: readonly Column[], first = 0): string {
  return columns.map((column, i) => `${code.target(column)} = ${array}[${first + i}];`).join(' ');
}

export function nulled({ code }: Emitter, columns: readonly Column[]): string {
  return columns.map((column) => `${code.target(column)} = null;`).join(' ');
}

export function hashKeyOfColumns({ code, expressions }: Emitter, columns: readonly Column[]): string {
  return expressions.hashKey(columns.map((column) => ({ value: code.read(column), type: column.type })));
}

/** Runs `consume` for each of `rows`, which are arrays that hold `columns` from `first` on. */
export function replayed(
  emitter: Emitter,
  rows: string,
  columns: readonly Column[],
  consume: string,
  first = 0,
): string {
  const [all, index, row] = ['rows', 'i', 'row'].map((prefix) => emitter.code.name(prefix));
  return `for (let ${all} = ${rows}, ${index} = 0; ${index} < ${all}.length; ${index}++) {
    ${PACE}
    const ${row} = ${all}[${index}];
    ${unpacked(emitter, row, columns, first)}
    ${consume}
  }`;
}

/** Where a `funnelled` producer has a row. */
export const ROW = 'yield;';

/**
 * For an operator that gives rows from several places in its code. A copy of the consumer in each would double the
 * code at every such operator, so the producer becomes an inner generator, which yields nothing for a row and a
 * promise to wait.
 */
export function funnelled({ code }: Emitter, produce: () => string, consume: string): string {
  const [rows, step] = [code.name('rows'), code.name('step')];
  return `for (let ${rows} = (function* () ${code.functionBody(produce)})(), ${step} = ${rows}.next(); !${step}.done; ) {
    if (${step}.value !== undefined) ${step} = ${rows}.next(yield ${step}.value);
    else {
      ${consume}
      ${step} = ${rows}.next();
    }
  }`;
}
