import type { IndexTraits, KeyRange } from '../contract/capabilities.ts';
import type { IndexDefinition, TableDefinition } from '../contract/definition.ts';
import type { Key } from '../contract/engine.ts';
import { type HashKey, hashKeyOf } from '../types/comparison.ts';
import { type EntryCursor, NO_ENTRY, type TableIndex } from './table-index.ts';

/** The entries of one key are a chain, newest first. A deleted entry keeps its `older`, for a cursor that is on it. */
interface Entry {
  position: number;
  older: Entry | undefined;
  newer: Entry | undefined;
  /** The length of the chain, in its newest entry. */
  length: number;
}

/**
 * An index in memory that finds whole keys, and has no order.
 *
 * @example
 * assembleEngine({ name: 'SCRATCH', stores: new RowHeaps(), indexes: [HashIndex] });
 */
export class HashIndex implements TableIndex {
  static readonly algorithm = 'hash';
  readonly traits: IndexTraits = { covers: [] };
  readonly #chains = new Map<HashKey, Entry>();
  readonly #byPosition: (Entry | undefined)[] = [];
  readonly #hash: (key: Key) => HashKey;
  readonly #parts: number;
  #size = 0;

  constructor(table: TableDefinition, index: IndexDefinition) {
    const hashers = index.parts.map(({ column }) => hashKeyOf(table.columns[column].type));
    const [first] = hashers;
    this.#parts = hashers.length;
    this.#hash =
      hashers.length === 1
        ? (key) => first(key[0])
        : (key) => hashers.reduce((joined, hash, part) => joined + delimited(hash(key[part])), '');
  }

  has(key: Key): boolean {
    return this.#chains.has(this.#hash(key));
  }

  insert(key: Key, position: number): void {
    const hash = this.#hash(key);
    const older = this.#chains.get(hash);
    const entry: Entry = { position, older, newer: undefined, length: (older?.length ?? 0) + 1 };
    if (older) older.newer = entry;
    this.#chains.set(hash, entry);
    this.#byPosition[position] = entry;
    this.#size++;
  }

  delete(key: Key, position: number): void {
    const hash = this.#hash(key);
    const entry = this.#byPosition[position];
    const newest = this.#chains.get(hash);
    if (!entry || !newest) return;
    const { older, newer } = entry;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else if (older) this.#chains.set(hash, older);
    else this.#chains.delete(hash);
    (newer ? newest : (older ?? entry)).length = newest.length - 1;
    entry.position = NO_ENTRY;
    this.#byPosition[position] = undefined;
    this.#size--;
  }

  cursor(): EntryCursor {
    let ahead: Entry | undefined;
    return {
      seek: (range) => {
        ahead = this.#chainOf(range);
      },
      next() {
        while (ahead) {
          const { position } = ahead;
          ahead = ahead.older;
          if (position !== NO_ENTRY) return position;
        }
        return NO_ENTRY;
      },
    };
  }

  estimate(range: KeyRange): number {
    return this.#chainOf(range)?.length ?? 0;
  }

  rowsPerKey(): number[] {
    const rows = Math.max(this.#size, 1);
    const whole = rows / Math.max(this.#chains.size, 1);
    return Array.from({ length: this.#parts }, (_, part) => (part === this.#parts - 1 ? whole : rows));
  }

  #chainOf(range: KeyRange): Entry | undefined {
    if (range.kind === 'equal' && range.key.length === this.#parts) return this.#chains.get(this.#hash(range.key));
    throw new RangeError('A hash index finds only whole keys');
  }
}

function delimited(hash: HashKey): string {
  return typeof hash === 'string' ? `${hash.length}:${hash}` : `${hash},`;
}
