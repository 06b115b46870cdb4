/**
 * The internal temporary table of DISTINCT, UNION, INTERSECT and EXCEPT: a count for each key. The second input of a
 * set operation is counted first, and the rows of the first spend those counts. DISTINCT is EXCEPT with no second input.
 *
 * Once memory is full, rows with keys that are not in it are deferred to partitions on disk, and filtered there. Those
 * that pass are put back in the order in which they came, so the filter never changes the order of its input.
 */
import type { Row, Task } from '@handlerton/core';
import type { HashKey } from '@handlerton/core/internal';
import { temporaryTableMemory } from '../../variables/working-memory.ts';
import type { Execution } from '../execution.ts';
import { type Batches, forEachRow } from '../spill/batches.ts';
import { keyOf, Partitions } from '../spill/partitions.ts';
import { entryBytes } from './hash-key.ts';
import { Sorter } from './sorter.ts';

export interface SetRule {
  readonly operator: 'intersect' | 'except';
  readonly all: boolean;
}

const FEWEST_KEYS = 16;
const SPARED_ROWS = 256;
/** A deferred row ends with its number and its key. This is the number of one that is only to be counted. */
const COUNTED = 0;

export class RowFilter {
  #counts = new Map<HashKey, number>();
  #freeBytes: number;
  #deferred: Partitions | undefined;
  #deferredRows = 0;
  #sparedRows = 0;

  constructor(
    private readonly execution: Execution,
    private readonly owner: object,
    private readonly rule: SetRule,
  ) {
    this.#freeBytes = temporaryTableMemory(execution.session);
    execution.counters.Created_tmp_tables++;
  }

  /** Takes a row of the second input. */
  count(key: HashKey): Promise<void> | undefined {
    return this.#count(key) ? undefined : this.#partitions().add(key, [COUNTED]);
  }

  /** Whether a row is among the first few, which a lenient DISTINCT lets through unseen. */
  spares(): boolean {
    return this.#sparedRows < SPARED_ROWS && ++this.#sparedRows > 0;
  }

  /** Whether a row of the first input passes, or undefined if it has to be deferred. */
  admits(key: HashKey): boolean | undefined {
    const { operator, all } = this.rule;
    const count = this.#counts.get(key);
    if (count === undefined) {
      if (this.#isFull()) return undefined;
      if (operator === 'except' && !all) this.#insert(key);
      return operator === 'except';
    }
    if (count > 0 && (all || operator === 'intersect')) this.#counts.set(key, all ? count - 1 : 0);
    return count > 0 === (operator === 'intersect');
  }

  defer(key: HashKey, row: Row): Promise<void> | undefined {
    return this.#partitions().add(key, [...row, ++this.#deferredRows]);
  }

  get hasDeferred(): boolean {
    return this.#deferredRows > 0;
  }

  /** The deferred rows that pass. */
  *remaining(): Batches {
    const sorter = new Sorter(this.execution, this.rule, (a, b) => numberOf(a) - numberOf(b));
    yield* this.#filter(this.#partitions(), sorter);
    yield* sorter.sorted();
  }

  *#filter(partitions: Partitions, passed: Sorter): Task<void> {
    for (const run of partitions.runs.filter(({ size }) => size > 0)) {
      this.#counts = new Map();
      this.#freeBytes = temporaryTableMemory(this.execution.session);
      let deeper: Partitions | undefined;
      yield* forEachRow(run.read(), (row) => {
        const isCounted = numberOf(row) === COUNTED;
        const verdict = isCounted ? (this.#count(keyOf(row)) ? false : undefined) : this.admits(keyOf(row));
        if (verdict !== undefined) return verdict ? passed.add([...row]) : undefined;
        deeper ??= partitions.at(partitions.depth + 1);
        return deeper.addAgain(row);
      });
      if (deeper) yield* this.#filter(deeper, passed);
    }
  }

  #count(key: HashKey): boolean {
    const count = this.#counts.get(key);
    if (count !== undefined) this.#counts.set(key, count + 1);
    else if (this.#isFull()) return false;
    else this.#insert(key);
    return true;
  }

  #insert(key: HashKey): void {
    this.#counts.set(key, 1);
    this.#freeBytes -= entryBytes(key);
  }

  #isFull(): boolean {
    return this.#freeBytes < 0 && this.#counts.size >= FEWEST_KEYS;
  }

  #partitions(): Partitions {
    this.#deferred ??= new Partitions(this.execution.workspace.table(this.owner), this.execution.session);
    return this.#deferred;
  }
}

function numberOf(deferred: Row): number {
  return deferred[deferred.length - 2] as number;
}
