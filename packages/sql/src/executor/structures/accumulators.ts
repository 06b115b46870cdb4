/** DISTINCT and ORDER BY inside an aggregate, as wrappers around any accumulator. */
import type { Value } from '@handlerton/core';
import { comparatorOf, type HashKey } from '@handlerton/core/internal';
import type { Aggregate } from '../../binder/tree/query.ts';
import type { Accumulator } from '../../expressions/index.ts';
import { equalityKeyOf, keyPart } from './hash-key.ts';
import type { RowOrder } from './merge.ts';

/** The accumulators that it makes take the aggregate's arguments, then its sort keys. */
export function accumulatorFactory({ function: aggregate, distinct, order }: Aggregate): () => Accumulator {
  const { length } = aggregate.args;
  const plain = (): Accumulator => aggregate.create();
  const comparators = order.map(({ expression }) => comparatorOf(expression.type));
  const byKeys: RowOrder = (a, b) => {
    for (const [i, compare] of comparators.entries()) {
      const result = compare(a[length + i], b[length + i]);
      if (result !== 0) return order[i].descending ? -result : result;
    }
    return 0;
  };
  const ordered = order.length > 0 ? (): Accumulator => new OrderedAccumulator(plain, byKeys, length) : plain;
  if (!distinct) return ordered;
  const hashKeys = aggregate.args.map(({ type }) => equalityKeyOf(type));
  const keyOf = (values: Value[]): HashKey =>
    length === 1 ? hashKeys[0](values[0]) : hashKeys.map((hashKey, i) => keyPart(hashKey(values[i]))).join('');
  return () => new DistinctAccumulator(ordered(), keyOf);
}

class DistinctAccumulator implements Accumulator {
  readonly #seen = new Set<HashKey>();

  constructor(
    private readonly inner: Accumulator,
    private readonly keyOf: (values: Value[]) => HashKey,
  ) {}

  add(...values: Value[]): void {
    if (this.#seen.size < this.#seen.add(this.keyOf(values)).size) this.inner.add(...values);
  }

  result(): Value {
    return this.inner.result();
  }
}

class OrderedAccumulator implements Accumulator {
  readonly #rows: Value[][] = [];

  constructor(
    private readonly create: () => Accumulator,
    private readonly order: RowOrder,
    private readonly argumentCount: number,
  ) {}

  add(...values: Value[]): void {
    this.#rows.push(values);
  }

  result(): Value {
    const inner = this.create();
    for (const row of this.#rows.sort(this.order)) inner.add(...row.slice(0, this.argumentCount));
    return inner.result();
  }
}
