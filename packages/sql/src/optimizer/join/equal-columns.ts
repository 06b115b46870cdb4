/**
 * Columns that a nest's conditions make equal. From `a = b AND b = c`, any two of the three can be joined directly, so
 * the equalities are not kept as written, but made anew for each step of a join order.
 */
import type { Column, Comparison, Expression, Reference } from '../../expressions/expression.ts';
import { comparesAlike } from '../rewrite/conditions.ts';

export class EqualColumns {
  readonly references: Reference[] = [];
  /** The same pair gives the same object, so that what was planned for it can be found again. */
  readonly #made = new Map<number, Comparison>();

  constructor(readonly example: Comparison) {}

  /** The equality of the columns at two places. */
  equality(left: number, right: number): Comparison {
    const { references, example } = this;
    const key = left * references.length + right;
    const known = this.#made.get(key) ?? { ...example, left: references[left], right: references[right] };
    this.#made.set(key, known);
    return known;
  }
}

/** Sorts conditions into classes of three or more equal columns, and the rest. */
export function equalColumnsIn(
  conditions: readonly Expression[],
  isOwn: (column: Column) => boolean,
): { classes: EqualColumns[]; others: Expression[] } {
  const classOf = new Map<Column, EqualColumns>();
  const taken = new Map<Expression, Column>();
  for (const condition of conditions) {
    if (condition.kind !== 'comparison' || condition.operator !== '=') continue;
    const { left, right } = condition;
    if (left.kind !== 'column' || right.kind !== 'column' || left.column === right.column) continue;
    const known = [classOf.get(left.column), classOf.get(right.column)];
    if (!isOwn(left.column) || !isOwn(right.column)) continue;
    if (known.some((one) => one && !comparesAlike(one.example, condition))) continue;
    const united = known[0] ?? new EqualColumns(condition);
    for (const reference of [left, ...(known[1]?.references ?? [right])]) {
      if (classOf.get(reference.column) !== united) united.references.push(reference);
      classOf.set(reference.column, united);
    }
    taken.set(condition, left.column);
  }
  const classes = [...new Set(classOf.values())].filter(({ references }) => references.length > 2);
  const isInClass = (column: Column | undefined): boolean =>
    classes.some((one) => one === (column && classOf.get(column)));
  return { classes, others: conditions.filter((condition) => !isInClass(taken.get(condition))) };
}
