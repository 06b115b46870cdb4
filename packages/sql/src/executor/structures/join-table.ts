import type { Row } from '@handlerton/core';
import type { HashKey } from './hash-key.ts';

const NO_ROWS: readonly Row[] = [];

/** The inner side of a hash join. Rows of one key keep the order in which they came. */
export class JoinTable {
  readonly #rows = new Map<HashKey, Row[]>();

  add(key: HashKey, row: Row): void {
    const rows = this.#rows.get(key);
    if (rows) rows.push(row);
    else this.#rows.set(key, [row]);
  }

  get(key: HashKey): readonly Row[] {
    return this.#rows.get(key) ?? NO_ROWS;
  }
}
