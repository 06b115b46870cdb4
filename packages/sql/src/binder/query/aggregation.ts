import type { Integer } from '@handlerton/core';
import { toInteger } from '@handlerton/core';
import { misplacedAggregate, notAGroupingKey } from '../../errors/query-errors.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { asShown, reference } from '../../expressions/index.ts';
import { call } from '../../expressions/nodes.ts';
import { columnsOf, rewrite, sameExpression } from '../../expressions/traversal.ts';
import { BIGINT } from '../../expressions/typing/types.ts';
import type { AggregatingBlock } from '../scope.ts';
import type { Aggregate, Computed, Grouping, Nest } from '../tree/query.ts';
import { columnsGivenBy } from '../tree/query-columns.ts';

/** Collects the grouping keys and the aggregates of one block while its clauses are bound. */
export class Aggregation implements AggregatingBlock {
  readonly #owned: ReadonlySet<Column>;
  readonly #aggregates: Aggregate[] = [];
  readonly #keys: (Computed & { readonly written: Expression })[] = [];
  readonly #level: Column | undefined;
  /** GROUPING() is bound before GROUP BY, so its arguments are matched to keys at the end. */
  readonly #unmatched: (() => void)[] = [];

  constructor(from: Nest, rollup: boolean) {
    this.#owned = new Set(from.members.flatMap(columnsGivenBy));
    this.#level = rollup ? { name: 'level', type: BIGINT, nullable: false } : undefined;
  }

  /** Whether the block groups its rows, going by the clauses so far. */
  get isGrouped(): boolean {
    return this.#keys.length + this.#aggregates.length > 0;
  }

  get keys(): Expression[] {
    return this.#keys.map(({ written }) => written);
  }

  owns(column: Column): boolean {
    return this.#owned.has(column);
  }

  hasAggregateIn(expression: Expression): boolean {
    const columns = columnsOf([expression]);
    return this.#aggregates.some(({ column }) => columns.has(column));
  }

  aggregate(wanted: Omit<Aggregate, 'column'>): Expression {
    const { name, type, nullable, coercibility, args } = wanted.function;
    if (args.some((argument) => this.hasAggregateIn(argument))) throw misplacedAggregate('argument of another');
    const known = this.#aggregates.find((aggregate) => isSame(aggregate, wanted));
    const column = known?.column ?? { name, type, nullable, coercibility };
    if (!known) this.#aggregates.push({ ...wanted, column });
    return reference(column);
  }

  rolledUp(args: readonly Expression[]): Expression {
    if (!this.#level) throw misplacedAggregate('query, which has no ROLLUP');
    let places: number[] = [];
    this.#unmatched.push(() => {
      places = args.map((argument) => this.keys.findIndex((key) => sameExpression(key, argument)));
      if (places.includes(-1)) throw notAGroupingKey(places.indexOf(-1) + 1);
    });
    const bits = (level: number): Integer =>
      toInteger(places.reduce((mask, place) => mask * 2n + BigInt(place >= level), 0n));
    return call(`grouping ${this.#unmatched.length}`, BIGINT, [reference(this.#level)], bits);
  }

  addKey(written: Expression): void {
    if (this.keys.some((key) => sameExpression(key, written))) return;
    const expression = asShown(written);
    const { type, coercibility } = expression;
    const own = { name: 'key', type, coercibility, nullable: expression.nullable || this.#level !== undefined };
    const isOwnColumn = expression.kind === 'column' && this.owns(expression.column);
    this.#keys.push({ written, expression, column: isOwnColumn ? expression.column : own });
  }

  /** An expression as it is evaluated after grouping, when each key's value is at hand. */
  afterGrouping(expression: Expression): Expression {
    const computed = this.#keys.filter(
      ({ written }) => written.kind !== 'column' && (this.#level || written.kind !== 'constant'),
    );
    if (computed.length === 0) return expression;
    return rewrite(expression, (part) => {
      const key = computed.find(({ written }) => sameExpression(written, part));
      return key && reference(key.column);
    });
  }

  finish(): Grouping | undefined {
    for (const match of this.#unmatched) match();
    return this.isGrouped ? { keys: this.#keys, aggregates: this.#aggregates, rollup: this.#level } : undefined;
  }
}

/** GROUP_CONCAT has a separator that cannot be seen here, so it is never shared. */
function isSame(a: Aggregate, b: Omit<Aggregate, 'column'>): boolean {
  const [x, y] = [a.function, b.function];
  const alike =
    x.name === y.name && x.name !== 'group_concat' && a.distinct === b.distinct && x.args.length === y.args.length;
  return alike && x.args.every((argument, i) => sameExpression(argument, y.args[i]));
}
