import type { Value } from '@handlerton/core';
import type { Resolver } from '../environment.ts';
import type { Expression, Typed } from '../expression.ts';

/** The state of an aggregate for one group. */
export interface Accumulator {
  /** Takes one value for each argument. */
  add(...values: Value[]): void;
  /** Takes back values that were added, for a window that slides. It is there only where no precision is lost by it. */
  remove?(...values: Value[]): void;
  /** May be asked between calls of `add`. */
  result(): Value;
}

/** An aggregate with its types settled. DISTINCT and ORDER BY are left to the executor. */
export interface AggregateFunction extends Typed {
  readonly name: string;
  /** Converted to what the accumulator takes. COUNT(*) has none. */
  readonly args: readonly Expression[];
  /** Without this, a row with a NULL argument is skipped. */
  readonly acceptsNull?: boolean;
  create(): Accumulator;
}

export interface AggregateCall {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly separator?: string;
}

export interface AggregateDefinition {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  readonly description: string;
  resolve(call: AggregateCall, resolver: Resolver): Omit<AggregateFunction, 'name'> & { readonly name?: string };
}
