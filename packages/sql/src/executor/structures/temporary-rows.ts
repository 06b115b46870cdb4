import { type Row, runTask, type Task } from '@handlerton/core';
import { temporaryTableMemory } from '../../variables/working-memory.ts';
import type { Execution } from '../execution.ts';
import { type Batches, forEachRow, heapBytes, oneBatch } from '../spill/batches.ts';
import { RowRun } from '../spill/row-run.ts';

/** An internal temporary table with no key: rows in the order in which they came, in memory until it is full. */
export class TemporaryRows {
  size = 0;
  #rows: Row[] = [];
  #run: RowRun | undefined;
  #freeBytes: number;

  constructor(
    private readonly execution: Execution,
    private readonly owner: object,
  ) {
    this.#freeBytes = temporaryTableMemory(execution.session);
  }

  add(row: Row): Promise<void> | void {
    this.size++;
    if (this.#run !== undefined) return this.#run.add(row);
    this.#rows.push(row);
    this.#freeBytes -= heapBytes(row);
    if (this.#freeBytes < 0) return runTask(this.#moveToDisk());
  }

  read(): Batches {
    return this.#run ? this.#run.read() : oneBatch(this.#rows);
  }

  *#moveToDisk(): Task<void> {
    const { workspace, session } = this.execution;
    const run = new RowRun(workspace.table(this.owner), session);
    yield* forEachRow(oneBatch(this.#rows), (row) => run.add(row) ?? (run.size % 1024 ? undefined : session.pause()));
    this.#run = run;
    this.#rows = [];
  }
}
