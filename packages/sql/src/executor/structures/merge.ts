import { type Row, resultOf, type Session, type Task } from '@handlerton/core';
import { type Batches, nextBatch } from '../spill/batches.ts';
import { Heap } from './heap.ts';

export type RowOrder = (a: Row, b: Row) => number;

const BATCH_ROWS = 512;

interface Input {
  readonly place: number;
  readonly batches: Batches;
  rows: readonly Row[];
  next: number;
  row: Row;
}

/** Merges sorted inputs. Of equal rows, those of an earlier input come first. */
export function* merged(sources: readonly Batches[], order: RowOrder, session: Session): Batches {
  const heap = new Heap<Input>((a, b) => order(a.row, b.row) || a.place - b.place);
  for (const [place, batches] of sources.entries()) {
    const input: Input = { place, batches, rows: [], next: 0, row: [] };
    if (yield* refill(input)) heap.push(input);
  }
  while (heap.items.length > 0) {
    const batch: Row[] = [];
    const spent = fill(batch, heap);
    yield batch;
    yield* resultOf(session.pause());
    if (!spent) continue;
    if (yield* refill(spent)) heap.replaceTop(spent);
    else heap.removeTop();
  }
}

/** Takes rows until the batch is full or an input has none at hand, and returns that input. */
function fill(batch: Row[], heap: Heap<Input>): Input | undefined {
  while (batch.length < BATCH_ROWS) {
    const top = heap.items[0];
    batch.push(top.row);
    if (top.next === top.rows.length) return top;
    top.row = top.rows[top.next++];
    heap.replaceTop(top);
  }
  return undefined;
}

function* refill(input: Input): Task<boolean> {
  let rows = yield* nextBatch(input.batches);
  while (rows?.length === 0) rows = yield* nextBatch(input.batches);
  if (!rows) return false;
  input.rows = rows;
  input.row = rows[0];
  input.next = 1;
  return true;
}
