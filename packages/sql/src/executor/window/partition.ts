import type { Row } from '@handlerton/core';
import { ByteWriter, writeRow } from '@handlerton/core/parts';
import { temporaryTableMemory } from '../../variables/working-memory.ts';
import type { Execution } from '../execution.ts';
import { heapBytes } from '../spill/batches.ts';
import type { FileBlocks } from '../spill/block-store.ts';
import { rowsOf } from '../spill/row-run.ts';

const PAGE_ROWS = 256;
/** A few for each function: the current row, and the two ends of its frame. */
const MOST_CACHED_PAGES = 32;

/** The rows of one partition, by their places. Those beyond what fits in memory are kept in a file, in pages. */
export class Partition {
  size = 0;
  readonly #first: Row[] = [];
  #freeBytes: number;
  #file: FileBlocks | undefined;
  #storedPages = 0;
  #lastPage: Row[] = [];
  #cache: Map<number, readonly Row[]> | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly owner: object,
  ) {
    this.#freeBytes = temporaryTableMemory(execution.session);
  }

  add(row: Row): void {
    this.size++;
    if (this.#freeBytes >= 0) {
      this.#first.push(row);
      this.#freeBytes -= heapBytes(row);
    } else if (this.#lastPage.push(row) === PAGE_ROWS) {
      const writer = new ByteWriter();
      for (const stored of this.#lastPage) writeRow(writer, stored);
      this.#file ??= this.execution.workspace.file(this.owner);
      this.#file.write(writer.bytes.subarray(0, writer.length));
      this.#storedPages++;
      this.#lastPage = [];
    }
  }

  at(place: number): Row {
    const beyond = place - this.#first.length;
    return beyond < 0 ? this.#first[place] : this.#page(Math.floor(beyond / PAGE_ROWS))[beyond % PAGE_ROWS];
  }

  #page(number: number): readonly Row[] {
    if (!this.#file || number === this.#storedPages) return this.#lastPage;
    if (!this.#cache || this.#cache.size > MOST_CACHED_PAGES) this.#cache = new Map();
    const page = this.#cache.get(number) ?? rowsOf(this.#file.read(number));
    this.#cache.set(number, page);
    return page;
  }
}
