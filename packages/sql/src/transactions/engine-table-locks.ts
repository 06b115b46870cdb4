import type { Context, LockableTable, Table, TableLockMode } from '@handlerton/core';

/** A statement's wish for an engine's lock on a whole table. */
export interface TableLockRequest {
  readonly table: LockableTable;
  readonly mode: TableLockMode;
  readonly context: Context;
}

export function isLockable(table: Table): table is LockableTable {
  return 'lock' in table;
}

/** The one mode that allows both. */
export function combinedMode(a: TableLockMode, b: TableLockMode): TableLockMode {
  return a === b ? a : 'write';
}

/** The table locks that the running statement holds in engines, at most one on each table. */
export class EngineTableLocks {
  readonly #held: TableLockRequest[] = [];

  /** Takes locks one after another. */
  acquireAll(requests: readonly TableLockRequest[]): Promise<void> | undefined {
    for (let index = 0; index < requests.length; index++) {
      const waiting = this.#acquire(requests[index]);
      if (waiting) return waiting.then(() => this.acquireAll(requests.slice(index + 1)));
    }
    return undefined;
  }

  /** An engine may write as it unlocks, and so fail. The other locks are released all the same. */
  releaseAll(): void {
    const last = this.#held.pop();
    if (!last) return;
    try {
      last.table.unlock(last.context);
    } finally {
      this.releaseAll();
    }
  }

  #acquire(request: TableLockRequest): Promise<void> | undefined {
    const { table, mode, context } = request;
    const place = this.#held.findIndex((held) => held.table === table);
    if (place >= 0) {
      const needed = combinedMode(this.#held[place].mode, mode);
      if (needed === this.#held[place].mode) return undefined;
      this.#held.splice(place, 1);
      table.unlock(context);
      return this.#acquire({ table, mode: needed, context });
    }
    const waiting = table.lock(mode, context);
    if (waiting) return waiting.then(() => void this.#held.push(request));
    this.#held.push(request);
    return undefined;
  }
}
