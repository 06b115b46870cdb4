/**
 * Inserts, updates and deletes rows. A change takes two steps for each index, the clustered one first: out with the
 * old record, and in with the new. A step that meets a lock has changed nothing, and is taken again after the wait.
 * So the usual change runs straight through, with no coroutine, and one that waits holds no page.
 */
import type { Awaitable, Context, KeyConflict, Row, RowPosition } from '@handlerton/core';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { StoredTable } from '../../dictionary/stored-table.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import type { TableRows } from '../table-rows.ts';
import { ClusteredWriter } from './clustered-writer.ts';
import type { Rollback } from './rollback.ts';
import type { RowChange, StepOutcome } from './row-change.ts';
import { addEntry, markEntry } from './secondary-writer.ts';

export class RowWriter {
  private readonly table: StoredTable;
  private readonly clustered: ClusteredWriter;

  constructor(
    private readonly rows: TableRows,
    private readonly rollback: Rollback,
  ) {
    this.table = rows.table;
    this.clustered = new ClusteredWriter(rows);
  }

  /** @param position Where `before` is, if there is a `before`. */
  write(
    transaction: Transaction,
    position: RowPosition,
    before: Row | undefined,
    after: Row | undefined,
    onKeyChange?: Context['onKeyChange'],
  ): Awaitable<KeyConflict | undefined> {
    const { table } = this;
    transaction.intend(table.spaceId, true);
    if (table.space.file.durable) transaction.changedDurable = true;
    table.changes++;
    // A hidden row id is its row's position.
    const rowId = before === undefined ? table.takeRowId() : table.hasRowId ? Number(position) : 0;
    transaction.latestRowId = rowId;
    const mark = transaction.undoCount;
    return this.run({ transaction, before, after, position, rowId, mark, onKeyChange, step: 0, toldStep: 0 });
  }

  private run(change: RowChange): Awaitable<KeyConflict | undefined> {
    let outcome: StepOutcome;
    try {
      for (const steps = 2 * this.table.indexes.length; change.step < steps; change.step++) {
        outcome = (change.onKeyChange && this.tell(change)) ?? this.takeStep(change);
        if (outcome !== undefined) break;
      }
    } catch (error) {
      return this.fail(change, error);
    }
    if (outcome === undefined) return undefined;
    if (outcome instanceof Promise) return this.resume(change, outcome);
    this.rollback.atOnce(change.transaction, change.mark);
    return outcome;
  }

  private resume(change: RowChange, wait: Promise<void>): Promise<KeyConflict | undefined> {
    return wait.then(
      () => this.run(change),
      (error) => this.fail(change, error),
    );
  }

  private fail(change: RowChange, error: unknown): never {
    this.rollback.atOnce(change.transaction, change.mark);
    throw error;
  }

  /** Between an index's two steps, the server keeps the foreign keys on it. */
  private tell(change: RowChange): Promise<void> | undefined {
    const { before, after, step } = change;
    if ((step & 1) === 0 || step === change.toldStep) return undefined;
    change.toldStep = step;
    const index = this.table.indexes[step >> 1];
    if (before !== undefined && after !== undefined && !index.keyDiffers(before, after)) return undefined;
    return change.onKeyChange?.(index.place) ?? undefined;
  }

  private takeStep({ transaction, before, after, position, rowId, step }: RowChange): StepOutcome {
    const adds = (step & 1) === 1;
    const row = adds ? after : before;
    if (row === undefined) return undefined;
    const index = this.table.indexes[step >> 1];
    if (before !== undefined && after !== undefined && !index.keyDiffers(before, after)) {
      if (!index.clustered || adds) return undefined;
      this.table.space.store.prepareChange();
      const outcome = this.clustered.update(
        transaction,
        position,
        before,
        after,
        rekeys(this.table.secondaries, before, after),
      );
      if (outcome === undefined) this.table.observer?.changed(before, after, rowId);
      return outcome;
    }
    this.table.space.store.prepareChange();
    if (index.clustered) {
      const outcome = adds
        ? this.clustered.insert(transaction, row, rowId)
        : this.clustered.delete(transaction, position);
      if (outcome === undefined) this.table.observer?.changed(adds ? undefined : row, adds ? row : undefined, rowId);
      return outcome;
    }
    const entry = index.entryOf(row, rowId);
    return adds ? addEntry(this.rows, transaction, index, entry) : markEntry(this.rows, transaction, index, entry);
  }
}

function rekeys(indexes: readonly StoredIndex[], before: Row, after: Row): boolean {
  for (const index of indexes) if (index.keyDiffers(before, after)) return true;
  return false;
}
