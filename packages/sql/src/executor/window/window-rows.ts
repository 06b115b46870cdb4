/**
 * Works out a window's functions over rows that are sorted by its partitions and order. A row is
 *
 *     [ partition keys…, order keys…, each function's inputs…, other columns… ]
 *
 * and is given back with one result for each function at its end.
 */
import { type Row, resultOf, type Value } from '@handlerton/core';
import { comparatorOf } from '@handlerton/core/internal';
import { boundInputs, functionInputs, type Window } from '../../binder/tree/window.ts';
import type { Expression } from '../../expressions/expression.ts';
import type { Execution } from '../execution.ts';
import { type Batches, nextBatch } from '../spill/batches.ts';
import { type CurrentRow, frameEdge } from './frames.ts';
import { evaluatorOf } from './functions.ts';
import { Partition } from './partition.ts';

/** The rows that are gone through between pauses. */
const BATCH_WORK = 2048;

type SameKeys = (a: Row, b: Row) => boolean;

export function* windowRows(sorted: Batches, window: Window, execution: Execution): Batches {
  const samePartition = sameKeys(window.partitionBy, 0);
  const arePeers = sameKeys(
    window.orderBy.map(({ expression }) => expression),
    window.partitionBy.length,
  );
  let partition = new Partition(execution, window);
  for (let rows = yield* nextBatch(sorted); rows; rows = yield* nextBatch(sorted)) {
    for (const row of rows) {
      if (partition.size > 0 && !samePartition(partition.at(0), row)) {
        yield* results(partition, window, arePeers, execution);
        partition = new Partition(execution, window);
      }
      partition.add(row);
    }
  }
  if (partition.size > 0) yield* results(partition, window, arePeers, execution);
}

function* results(partition: Partition, window: Window, arePeers: SameKeys, { session }: Execution): Batches {
  const current: CurrentRow = { partition, place: 0, peersStart: 0, peersEnd: 0, peerSets: 0 };
  let work = 0;
  const evaluators = evaluatorsOf(window, current, (rows) => {
    work += rows;
  });
  let batch: Row[] = [];
  for (; current.place < partition.size; current.place++) {
    const row = partition.at(current.place);
    if (current.place === current.peersEnd) {
      current.peersStart = current.peersEnd++;
      current.peerSets++;
      while (current.peersEnd < partition.size && arePeers(row, partition.at(current.peersEnd))) current.peersEnd++;
    }
    const result = row.slice();
    for (const evaluate of evaluators) result.push(evaluate());
    batch.push(result);
    if (++work < BATCH_WORK) continue;
    yield batch;
    yield* resultOf(session.pause());
    [batch, work] = [[], 0];
  }
  yield batch;
}

function evaluatorsOf(window: Window, current: CurrentRow, spent: (rows: number) => void): (() => Value)[] {
  const descending = window.orderBy[0]?.descending ?? false;
  let next = window.partitionBy.length + window.orderBy.length;
  return window.functions.map((one) => {
    const [input, bounds] = [next, next + one.args.length];
    next += functionInputs(one).length;
    const start = frameEdge(one.start, 'start', bounds, descending, current);
    const end = frameEdge(one.end, 'end', bounds + boundInputs(one.start).length, descending, current);
    return evaluatorOf(one, { current, input, start, end, spent });
  });
}

function sameKeys(keys: readonly Expression[], first: number): SameKeys {
  const comparators = keys.map(({ type }) => comparatorOf(type));
  return (a, b) => {
    for (let i = 0; i < comparators.length; i++) {
      if (a[first + i] !== b[first + i] && comparators[i](a[first + i], b[first + i]) !== 0) return false;
    }
    return true;
  };
}
