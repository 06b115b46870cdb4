import type { Row } from '@handlerton/core';

export type RowOrder = (a: Row, b: Row) => number;

/** A stable sort, which under a LIMIT keeps only the rows that can still be among the first `wanted`. */
export class Sorter {
  #rows: Row[] = [];
  /** The last of the first `wanted` rows so far. */
  #cutoff: Row | undefined;

  constructor(
    private readonly order: RowOrder,
    private readonly wanted: number,
  ) {}

  get size(): number {
    return Math.min(this.#rows.length, this.wanted);
  }

  add(row: Row): void {
    if (this.#cutoff !== undefined && this.order(row, this.#cutoff) >= 0) return;
    if (this.#rows.push(row) >= 2 * this.wanted) this.#cutoff = this.sorted().at(-1);
  }

  sorted(): readonly Row[] {
    this.#rows.sort(this.order);
    this.#rows.length = this.size;
    return this.#rows;
  }
}
