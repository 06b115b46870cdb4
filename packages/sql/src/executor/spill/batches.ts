import type { Row, Task } from '@handlerton/core';

/** Rows that come an array at a time, from a coroutine that may also yield a promise to wait for. */
export type Batches = Generator<Promise<unknown> | readonly Row[], void, unknown>;

/** The next array of rows, or undefined at the end. */
export function* nextBatch(batches: Batches): Task<readonly Row[] | undefined> {
  let step = batches.next();
  while (step.value instanceof Promise) step = batches.next(yield step.value);
  return step.done ? undefined : (step.value as readonly Row[]);
}

/** Calls `visit` for each row, and waits whenever it gives a promise. */
export function* forEachRow(batches: Batches, visit: (row: Row) => Promise<void> | void): Task<void> {
  for (let rows = yield* nextBatch(batches); rows; rows = yield* nextBatch(batches)) {
    for (const row of rows) {
      const waiting = visit(row);
      if (waiting) yield waiting;
    }
  }
}

export function* oneBatch(rows: readonly Row[]): Batches {
  yield rows;
}

const ARRAY_BYTES = 64;
const SLOT_BYTES = 8;
const STRING_BYTES = 24;
const OBJECT_BYTES = 48;
const BUFFER_BYTES = 160;

/** About what an array takes on the JavaScript heap. The limits are held to this, so that they bound real memory. */
export function heapBytes(values: readonly unknown[]): number {
  let bytes = ARRAY_BYTES + SLOT_BYTES * values.length;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'string') bytes += STRING_BYTES + value.length;
    else if (typeof value === 'object' && value !== null)
      bytes += value instanceof Uint8Array ? BUFFER_BYTES + value.length : OBJECT_BYTES;
  }
  return bytes;
}
