/** Functional dependence, for ONLY_FULL_GROUP_BY: which columns have one value in each group. */
import type { Column, Expression } from '../../expressions/expression.ts';
import { childrenOf, isVolatile, sameExpression, withoutConversion } from '../../expressions/traversal.ts';
import type { BaseTable, Member, Nest, Query } from '../tree/query.ts';
import { columnsGivenBy } from '../tree/query-columns.ts';

export class Dependence {
  /** The block's columns that are not yet known to be determined. Any other column is constant within the block. */
  readonly #varying: Set<Column>;

  constructor(
    from: Nest,
    private readonly keys: readonly Expression[],
  ) {
    this.#varying = new Set(from.members.flatMap(columnsGivenBy));
    for (const key of keys) if (key.kind === 'column') this.#varying.delete(key.column);
    for (let before = Number.POSITIVE_INFINITY; this.#varying.size < before; ) {
      before = this.#varying.size;
      this.#learnFrom(from);
    }
  }

  /** A column that makes the expression vary within a group, if there is one. */
  undetermined(expression: Expression): Column | undefined {
    if (expression.kind === 'call' && expression.name === 'any_value') return undefined;
    if (this.keys.some((key) => sameExpression(key, expression))) return undefined;
    if (expression.kind === 'column') return this.#varying.has(expression.column) ? expression.column : undefined;
    for (const child of childrenOf(expression)) {
      const column = this.undetermined(child);
      if (column) return column;
    }
    return undefined;
  }

  #learnFrom(nest: Nest, isInner = false): void {
    const own = new Set(nest.members.flatMap(columnsGivenBy));
    // Whether an outer join finds a match depends on all of its condition, so that has to be fixed from outside.
    const outsideVaries = (expression: Expression): boolean =>
      expression.kind === 'column'
        ? !own.has(expression.column) && this.#varying.has(expression.column)
        : childrenOf(expression).some(outsideVaries);
    const trusted = !isInner || !nest.conditions.some(outsideVaries);
    for (const condition of trusted ? nest.conditions : []) {
      if (condition.kind !== 'comparison' || condition.operator !== '=') continue;
      this.#equate(condition.left, condition.right, own);
      this.#equate(condition.right, condition.left, own);
    }
    for (const member of nest.members) this.#learnFromMember(member, nest);
  }

  #equate(side: Expression, other: Expression, own: ReadonlySet<Column>): void {
    const bare = withoutConversion(side);
    if (bare.kind === 'column' && own.has(bare.column) && !isVolatile(other) && !this.undetermined(other)) {
      this.#varying.delete(bare.column);
    }
  }

  #learnFromMember(member: Member, nest: Nest): void {
    if (member.kind === 'nest') this.#learnFrom(member.nest, true);
    else if (member.kind === 'table' ? this.#hasFixedKey(member, nest) : this.#hasFixedGroup(member.query)) {
      for (const column of columnsGivenBy(member)) this.#varying.delete(column);
    }
  }

  #hasFixedKey({ schema, columns }: BaseTable, { conditions }: Nest): boolean {
    const isCompared = (column: Column): boolean =>
      conditions.some(
        (one) =>
          one.kind === 'comparison' &&
          one.operator === '=' &&
          [one.left, one.right].some((side) => isColumn(side, column)),
      );
    const isFixed = (place: number): boolean =>
      !this.#varying.has(columns[place]) && (!schema.columns[place].nullable || isCompared(columns[place]));
    return schema.indexes.some(
      ({ kind, parts }) => (kind === 'primary' || kind === 'unique') && parts.every(({ column }) => isFixed(column)),
    );
  }

  /** A grouped derived table has one row for each value of its keys. */
  #hasFixedGroup(query: Query): boolean {
    if (query.kind !== 'select' || !query.grouping || query.grouping.rollup) return false;
    const isFixed = (key: Column): boolean =>
      query.outputs.some((output, i) => isColumn(output, key) && !this.#varying.has(query.columns[i]));
    return query.grouping.keys.every(({ column }) => isFixed(column));
  }
}

function isColumn(expression: Expression, column: Column): boolean {
  const bare = withoutConversion(expression);
  return bare.kind === 'column' && bare.column === column;
}
