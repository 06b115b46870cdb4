import type { Row } from '@handlerton/core';
import type { HashKey } from '@handlerton/core/internal';
import { temporaryTableMemory } from '../../variables/working-memory.ts';
import type { Execution } from '../execution.ts';
import { type Batches, heapBytes } from '../spill/batches.ts';
import { Partitions } from '../spill/partitions.ts';
import type { RowRun } from '../spill/row-run.ts';
import { entryBytes } from './hash-key.ts';

/** With fewer in a round, a tiny limit would read the input once for each few groups. */
const FEWEST_GROUPS = 16;

/**
 * The internal temporary table of GROUP BY. Once memory is full, the groups that are in it go on, and the rows of any
 * other are deferred to partitions on disk. Each partition is then grouped in a round of its own.
 */
export class GroupTable {
  groups: Map<HashKey, unknown[]> = new Map();
  isFull = false;
  readonly #mostBytes: number;
  #bytes = 0;
  /** Where this round defers rows to, and the partitions that it is reading one of. */
  #deferred: Partitions | undefined;
  #source: Partitions | undefined;
  readonly #waiting: { readonly run: RowRun; readonly source: Partitions }[] = [];

  constructor(
    private readonly execution: Execution,
    private readonly owner: object,
  ) {
    this.#mostBytes = temporaryTableMemory(execution.session);
    execution.counters.Created_tmp_tables++;
  }

  add(key: HashKey, group: unknown[]): void {
    this.groups.set(key, group);
    this.#bytes += entryBytes(key) + heapBytes(group);
    this.isFull = this.#bytes > this.#mostBytes && this.groups.size >= FEWEST_GROUPS;
  }

  defer(key: HashKey, row: Row): Promise<void> | undefined {
    const { workspace, session } = this.execution;
    this.#deferred ??= this.#source?.at(this.#source.depth + 1) ?? new Partitions(workspace.table(this.owner), session);
    return this.#deferred.add(key, row);
  }

  /** Empties the table, and gives the rows of the next round, if there is one. */
  nextRound(): Batches | undefined {
    const source = this.#deferred;
    if (source) for (const run of source.runs) if (run.size > 0) this.#waiting.push({ run, source });
    const next = this.#waiting.pop();
    if (!next) return undefined;
    this.groups = new Map();
    this.#bytes = 0;
    this.isFull = false;
    this.#deferred = undefined;
    this.#source = next.source;
    return next.run.read();
  }
}
