/**
 * The inner side of a hash join. Rows of one key keep the order in which they came.
 *
 * If it outgrows memory, all of it is dealt into partitions in a file, and the outer rows are deferred to partitions of
 * the same hash. Then each pair is joined alone. An inner partition that is still too large is dealt again. One that
 * dealing does not shrink is nearly all one key, and is read from the file for each outer row.
 */
import { type Awaitable, type Row, runTask, type Task } from '@handlerton/core';
import type { HashKey } from '@handlerton/core/internal';
import type { Execution } from '../execution.ts';
import { type Batches, forEachRow, heapBytes, nextBatch, oneBatch } from '../spill/batches.ts';
import { keyOf, Partitions } from '../spill/partitions.ts';
import type { RowRun } from '../spill/row-run.ts';
import { entryBytes } from './hash-key.ts';

const NO_ROWS: readonly Row[] = [];
/** However small the buffer, a partition of this many rows is not dealt again. */
const FEWEST_ROWS = 64;
const DEEPEST = 3;

export class JoinTable {
  hasSpilled = false;
  /** The matches come from `moreMatches`. */
  isStreaming = false;
  #rows = new Map<HashKey, Row[]>();
  #bytes = 0;
  #meanRowBytes = 0;
  #count = 0;
  #inner: Partitions | undefined;
  #outer: Partitions | undefined;
  readonly #dealtAgain = new Map<RowRun, Partitions>();
  #current: RowRun | undefined;
  #stream: { readonly key: HashKey; readonly batches: Batches } | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly owner: object,
    private readonly mostBytes: number,
  ) {}

  add(key: HashKey, row: Row): Promise<void> | void {
    if (this.#inner !== undefined) return this.#inner.add(key, row);
    this.#bytes += heapBytes(row) + (this.#put(key, row) ? entryBytes(key) + heapBytes(NO_ROWS) : 0);
    this.#count++;
    if (this.#bytes > this.mostBytes) return runTask(this.#spill());
  }

  matches(key: HashKey): readonly Row[] {
    if (this.isStreaming) this.#stream = { key, batches: (this.#current as RowRun).read() };
    return this.#rows.get(key) ?? NO_ROWS;
  }

  moreMatches(): Awaitable<readonly Row[] | undefined> {
    return runTask(this.#streamed());
  }

  defer(key: HashKey, outerRow: Row): Promise<void> | undefined {
    this.#outer ??= (this.#inner as Partitions).at(0);
    return this.#outer.add(key, outerRow);
  }

  /** Forgets the outer rows of a run that was cut short. */
  restart(): void {
    this.#outer = undefined;
  }

  /** The outer rows that were deferred. While each batch is out, the table holds what it can match. */
  *deferred(): Batches {
    if (this.#inner && this.#outer) yield* this.#paired(this.#inner, this.#outer);
  }

  *#paired(inner: Partitions, outer: Partitions): Batches {
    for (const [i, run] of inner.runs.entries()) {
      if (outer.runs[i].size === 0) continue;
      const fits = run.size <= FEWEST_ROWS || run.size * this.#meanRowBytes <= this.mostBytes;
      if (fits || inner.depth === DEEPEST) {
        yield* this.#load(run, fits);
        yield* outer.runs[i].read();
        continue;
      }
      const smaller = this.#dealtAgain.get(run) ?? (yield* dealt(run, inner));
      this.#dealtAgain.set(run, smaller);
      yield* this.#paired(smaller, yield* dealt(outer.runs[i], outer));
    }
  }

  *#load(run: RowRun, fits: boolean): Task<void> {
    if (run === this.#current) return;
    this.#rows = new Map();
    this.isStreaming = !fits;
    if (fits) yield* forEachRow(run.read(), (row) => void this.#put(keyOf(row), row));
    this.#current = run;
  }

  *#streamed(): Task<readonly Row[] | undefined> {
    const stream = this.#stream;
    return stream && (yield* nextBatch(stream.batches))?.filter((row) => keyOf(row) === stream.key);
  }

  /** Returns whether the key is new. */
  #put(key: HashKey, row: Row): boolean {
    const rows = this.#rows.get(key);
    if (rows) rows.push(row);
    else this.#rows.set(key, [row]);
    return rows === undefined;
  }

  *#spill(): Task<void> {
    const { workspace, session } = this.execution;
    const inner = new Partitions(workspace.file(this.owner), session);
    let moved = 0;
    for (const [key, rows] of this.#rows) {
      yield* forEachRow(oneBatch(rows), (row) => inner.add(key, row) ?? (++moved % 1024 ? undefined : session.pause()));
    }
    this.#meanRowBytes = this.#bytes / this.#count;
    this.#rows = new Map();
    this.#inner = inner;
    this.hasSpilled = true;
  }
}

function* dealt(run: RowRun, from: Partitions): Task<Partitions> {
  const partitions = from.at(from.depth + 1);
  yield* forEachRow(run.read(), (row) => partitions.addAgain(row));
  return partitions;
}
