/**
 * Removes what no snapshot can reach any more: delete-marked records, released long values, and undo logs.
 *
 * Logs are taken strictly in the order of their commits. So when a record is purged, every long value that its old row
 * points to is still there.
 */
import { removeFromLeaf } from '../btree/leaf-changes.ts';
import type { PageStore } from '../buffer/page-store.ts';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { isCorruption } from '../errors.ts';
import { isDeleted } from '../page/record-header.ts';
import { Tuple } from '../record/tuple.ts';
import { type Address, offsetAt, pageAt } from '../tablespace/file-page.ts';
import type { TransactionSystem } from '../transaction/transaction-system.ts';
import { UndoType, undoSpaceAt } from '../undo/undo-record.ts';
import type { UndoSegment } from '../undo/undo-segment.ts';
import { freeNextPart } from './long-values.ts';
import { imageOrigin, keyInUndo } from './row-undo.ts';
import { TableRows } from './table-rows.ts';

/** What became of an undo record. */
type Progress = 'done' | 'more' | 'blocked';

export class Purge {
  /** The segment with the oldest committed log, if there is any such log. */
  private oldest: UndoSegment | undefined;
  private readonly key = new Tuple();

  /** @param onDamage Told of a record that is passed over because its page is damaged. */
  constructor(
    private readonly store: PageStore,
    private readonly system: TransactionSystem,
    private readonly dictionary: Dictionary,
    private readonly onDamage: (error: Error) => void,
  ) {
    this.oldest = this.findOldest();
  }

  /** How many committed transactions are not purged yet. */
  get historyLength(): number {
    return this.system.systemSpace.segments.reduce((sum, segment) => sum + segment.history, 0);
  }

  /** Whether there is a log that no open view needs. */
  get due(): boolean {
    return this.oldest !== undefined && this.system.precedesAllViews(this.oldest.oldestCommit);
  }

  noteCommit(segment: UndoSegment): void {
    this.oldest ??= segment;
  }

  /** Takes up to `steps` steps, and tells whether it could take more. */
  run(steps: number): boolean {
    for (let left = steps; this.oldest !== undefined && this.due; left--) {
      if (left === 0) return true;
      const segment = this.oldest;
      this.store.prepareChange();
      const type = segment.nextToPurge();
      if (type === undefined) {
        segment.leaveOldestLog();
        this.oldest = this.findOldest();
        continue;
      }
      const progress = this.purgeRecord(segment, type);
      if (progress === 'blocked') return false;
      if (progress === 'done') segment.advanceHead();
    }
    return false;
  }

  private findOldest(): UndoSegment | undefined {
    let oldest: UndoSegment | undefined;
    for (const segment of this.system.systemSpace.segments) {
      if (segment.history > 0 && (oldest === undefined || segment.oldestCommit < oldest.oldestCommit)) oldest = segment;
    }
    return oldest;
  }

  private purgeRecord(segment: UndoSegment, type: number): Progress {
    if (type !== UndoType.rekey && type !== UndoType.delete && type !== UndoType.valueReleased) return 'done';
    const { head, space } = segment;
    const [page, at] = [space.page(pageAt(head)).bytes, offsetAt(head)];
    try {
      const table = this.dictionary.tableWithId(undoSpaceAt(page, at));
      if (table === undefined) return 'done';
      if (type === UndoType.valueReleased) {
        // After a crash, purge must not start again at a record whose row points to this value.
        segment.saveHead();
        return freeNextPart(table, space, head) ? 'more' : 'done';
      }
      const rows = TableRows.of(table, this.system);
      const key = keyInUndo(table, page, at, this.key);
      if (table.secondaries.length > 0) this.purgeEntries(rows, page, imageOrigin(page, at));
      return type === UndoType.delete ? this.purgeRow(rows, key, head) : 'done';
    } catch (error) {
      if (!isCorruption(error)) throw error;
      this.onDamage(error);
      return 'done';
    }
  }

  /** Removes the secondary entries of an old version, but for those that a later one has too. */
  private purgeEntries({ table, versions }: TableRows, bytes: Uint8Array, old: number): void {
    const [row, rowId] = [table.indexedColumnsOf(bytes, old), table.rowIdOf(bytes, old)];
    for (const index of table.secondaries) {
      this.store.prepareChange();
      const entry = index.entryOf(row, rowId);
      const frame = index.tree.leafFor(entry);
      const origin = index.tree.find(frame.bytes, entry);
      if (origin === 0 || !isDeleted(frame.bytes, origin)) continue;
      const hasRow = versions.startFrom(index, frame.bytes, origin);
      if (hasRow && versions.stillNeeds(index, frame.bytes, origin, this.system.oldestView)) continue;
      removeFromLeaf(index.tree, frame, origin, entry);
    }
  }

  private purgeRow({ table, versions }: TableRows, key: Tuple, undoRecord: Address): Progress {
    const { tree } = table.clustered;
    const frame = tree.leafFor(key);
    const origin = tree.find(frame.bytes, key);
    if (origin === 0) return 'done';
    versions.startAt(frame.bytes, origin);
    const overwritten = this.system.writers.has(versions.writer);
    while (this.system.writers.has(versions.writer)) if (!versions.older()) return 'done';
    if (!versions.deleted || versions.undoAddress !== undoRecord) return 'done';
    // If the transaction that has inserted over the deleted row rolls back, the row is there to be purged again.
    if (overwritten) return 'blocked';
    removeFromLeaf(tree, frame, origin, key);
    return 'done';
  }
}
