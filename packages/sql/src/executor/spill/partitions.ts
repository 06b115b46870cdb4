import type { Row, Session, Value } from '@handlerton/core';
import type { HashKey } from '@handlerton/core/internal';
import type { BlockStore } from './block-store.ts';
import { BLOCK_BYTES, RowRun } from './row-run.ts';

/** Small partitions are quicker to go through, but each keeps a block in memory. */
const [FEWEST_RUNS, MOST_RUNS] = [32, 256];
const NOT_ASCII = /[^\0-\x7f]/;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/**
 * Rows dealt into runs by the hash of a key, so that each run can be handled alone. One that is still too large is
 * dealt again at the next `depth`, which has another hash. A stored row has its key last: see `keyOf`.
 */
export class Partitions {
  readonly runs: readonly RowRun[];

  constructor(
    private readonly store: BlockStore,
    private readonly session: Session,
    readonly depth = 0,
    runCount?: number,
  ) {
    const fitting = Math.floor(Number(session.variable('tmp_table_size')) / (4 * BLOCK_BYTES));
    this.runs = Array.from(
      { length: runCount ?? Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, fitting)) },
      () => new RowRun(store, session),
    );
  }

  add(key: HashKey, row: Row): Promise<void> | undefined {
    return this.runs[hashOf(key, this.depth) % this.runs.length].add([...row, storedKey(key)]);
  }

  /** For a row that was read from a partition. */
  addAgain(row: Row): Promise<void> | undefined {
    return this.runs[hashOf(keyOf(row), this.depth) % this.runs.length].add(row);
  }

  /** Empty partitions in the same store. */
  at(depth: number): Partitions {
    return new Partitions(this.store, this.session, depth, this.runs.length);
  }
}

/** A collation's key is not always valid text, so it is stored as its code units. */
function storedKey(key: HashKey): Value {
  if (typeof key !== 'string' || !NOT_ASCII.test(key)) return key;
  const units = new Uint16Array(key.length);
  for (let i = 0; i < key.length; i++) units[i] = key.charCodeAt(i);
  return new Uint8Array(units.buffer);
}

/** The key of a row that was read from a partition. */
export function keyOf(row: Row): HashKey {
  const stored = row[row.length - 1];
  if (!(stored instanceof Uint8Array)) return stored as HashKey;
  let key = '';
  for (const unit of new Uint16Array(stored.slice().buffer)) key += String.fromCharCode(unit);
  return key;
}

function hashOf(key: HashKey, seed: number): number {
  let hash = mixed(0x811c9dc5, seed);
  if (typeof key === 'number') {
    double[0] = key + 0;
    hash = mixed(mixed(hash, halves[0]), halves[1]);
  } else {
    const text = String(key);
    for (let i = 0; i < text.length; i++) hash = mixed(hash, text.charCodeAt(i));
  }
  return mixed(hash, 0) >>> 2;
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
