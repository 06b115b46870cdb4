/** Bound window functions. Those with the same partitions and order share a `Window`, and so one sort. */
import type { DataType } from '@handlerton/core';
import type { Column, Expression } from '../../expressions/expression.ts';
import type { Accumulator } from '../../expressions/index.ts';

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Window {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly functions: readonly WindowFunction[];
}

export interface WindowFunction {
  readonly name: string;
  readonly column: Column;
  readonly args: readonly Expression[];
  /** Present if it is an aggregate. */
  readonly aggregate?: { readonly acceptsNull?: boolean; create(): Accumulator };
  readonly start: FrameBound;
  readonly end: FrameBound;
}

/** One end of a row's frame. */
export type FrameBound =
  /** That end of the partition, or of the rows that tie with this one. */
  | { readonly kind: 'partition' | 'peers' }
  /** So many rows on, or back if it is negative. */
  | { readonly kind: 'rows'; readonly args: readonly [offset: Expression] }
  /** Where the key of other rows reaches the limit that this row gives. Both have the type of `domain`. */
  | { readonly kind: 'range'; readonly args: readonly [key: Expression, limit: Expression]; readonly domain: DataType };

/** What a function reads from each row: its arguments, then those of its frame's start, then those of its end. */
export function functionInputs({ args, start, end }: WindowFunction): Expression[] {
  return [...args, ...boundInputs(start), ...boundInputs(end)];
}

export function boundInputs(bound: FrameBound): readonly Expression[] {
  return 'args' in bound ? bound.args : [];
}

export function windowInputs({ partitionBy, orderBy, functions }: Window): Expression[] {
  return [...partitionBy, ...orderBy.map(({ expression }) => expression), ...functions.flatMap(functionInputs)];
}

export function withInputsChanged(window: Window, change: (input: Expression) => Expression): Window {
  const bound = (old: FrameBound): FrameBound =>
    'args' in old ? ({ ...old, args: old.args.map(change) } as unknown as FrameBound) : old;
  return {
    partitionBy: window.partitionBy.map(change),
    orderBy: window.orderBy.map((key) => ({ ...key, expression: change(key.expression) })),
    functions: window.functions.map((one) => ({
      ...one,
      args: one.args.map(change),
      start: bound(one.start),
      end: bound(one.end),
    })),
  };
}
