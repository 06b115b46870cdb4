/**
 * What others do to a table while indexes are built on a snapshot of it, so that the indexes can catch up.
 *
 * The log is a spill file of entries, in the order of their changes. One with a delete mark is to be removed, and its
 * heap number says which index it is of. A rollback is logged like any other change, so a unique key may be repeated for
 * a while. Such keys are noted, and looked at again at the end.
 */

import type { Row, Session, Task } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import { insertIntoLeaf, removeFromLeaf } from '../../btree/leaf-changes.ts';
import { TreeCursor } from '../../btree/tree-cursor.ts';
import { SpillFile } from '../../dictionary/spill-file.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { RowObserver, StoredTable } from '../../dictionary/stored-table.ts';
import { rowLogFull } from '../../errors.ts';
import { SUPREMUM } from '../../page/index-page.ts';
import { heapNumberOf, isDeleted, setDeleted, setHeapNumber } from '../../page/record-header.ts';
import type { RowDecoder } from '../../record/row-decoder.ts';
import { Tuple } from '../../record/tuple.ts';
import { hasUniqueKey } from '../write/secondary-writer.ts';
import { columnsOf } from './index-build.ts';
import { framedSize, RunReader, RunWriter } from './sorted-runs.ts';

const ENTRIES_BETWEEN_PAUSES = 256;

export class RowLog implements RowObserver {
  readonly decode: RowDecoder;
  private readonly spill: SpillFile;
  private readonly writer: RunWriter;
  private readonly entry = new Tuple();
  private readonly repeated: [StoredIndex, Tuple][] = [];
  /** How many bytes have been applied. */
  private applied = 0;
  /** It fails the build, and not the writer who met it. */
  private failure: unknown;

  /** @param limit The most that may wait to be applied, in bytes. */
  constructor(
    table: StoredTable,
    private readonly indexes: readonly StoredIndex[],
    private readonly limit: number,
  ) {
    this.decode = table.clustered.decoderFor(columnsOf(indexes));
    this.spill = new SpillFile(table.file, 'rowLog');
    this.writer = new RunWriter(this.spill);
  }

  get backlog(): number {
    return this.writer.size - this.applied;
  }

  changed(before: Row | undefined, after: Row | undefined, rowId: number): void {
    if (this.failure !== undefined) return;
    try {
      for (const [place, index] of this.indexes.entries()) {
        if (before && after && !index.keyDiffers(before, after)) continue;
        if (before) this.add(place, before, rowId, true);
        if (after) this.add(place, after, rowId, false);
      }
      if (this.backlog > this.limit) throw rowLogFull(this.indexes[0].name);
    } catch (error) {
      this.failure = error;
    }
  }

  /** Applies what has been logged so far. */
  *apply(session: Session): Task<void> {
    if (this.failure !== undefined) throw this.failure;
    const indexOf = (bytes: Uint8Array, origin: number): StoredIndex => this.indexes[heapNumberOf(bytes, origin)];
    const run = this.writer.endRun();
    const reader = new RunReader(this.spill, run, (bytes, origin) => indexOf(bytes, origin).layout);
    for (let count = 1; reader.advance(); count++) {
      const { record } = reader;
      this.applyEntry(indexOf(record.bytes, record.origin), record);
      this.applied += framedSize(record);
      if (count % ENTRIES_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    }
  }

  /** Once all is applied: an entry whose unique key another has too. */
  duplicate(): [StoredIndex, Tuple] | undefined {
    for (const [index, key] of this.repeated) {
      const entry = secondWithKey(index, key);
      if (entry) return [index, entry];
    }
    return undefined;
  }

  close(): void {
    this.spill.remove();
  }

  private add(place: number, row: Row, rowId: number, removed: boolean): void {
    const entry = this.indexes[place].entryOf(row, rowId, this.entry);
    setDeleted(entry.bytes, entry.origin, removed);
    setHeapNumber(entry.bytes, entry.origin, place);
    this.writer.add(entry);
  }

  /** A change that failed half way logs only its undoing, so either kind may find nothing to do. */
  private applyEntry(index: StoredIndex, entry: Tuple): void {
    const { tree } = index;
    tree.space.store.prepareChange();
    const frame = tree.leafFor(entry);
    const origin = tree.search(frame.bytes, entry, tree.keyFields, true);
    const present = tree.isAt(frame.bytes, origin, entry, tree.keyFields);
    if (isDeleted(entry.bytes, entry.origin)) {
      if (present) removeFromLeaf(tree, frame, origin, entry);
    } else if (!present) {
      insertIntoLeaf(tree, frame, origin, entry, 0);
      const key = hasUniqueKey(index, entry) ? new Tuple().copy(entry, index.uniqueFields) : undefined;
      if (key && secondWithKey(index, key)) this.repeated.push([index, key]);
    }
  }
}

function secondWithKey({ tree, layout }: StoredIndex, key: Tuple): Tuple | undefined {
  const cursor = new TreeCursor(tree, false);
  try {
    cursor.open(key, true);
    for (let frame = cursor.step(), count = 0; frame; frame = cursor.step()) {
      if (cursor.origin === SUPREMUM) continue;
      if (!tree.isAt(frame.bytes, cursor.origin, key, key.count)) break;
      if (++count < 2) continue;
      return layout.finish(
        new Tuple().copy(tree.recordAt(frame.bytes, cursor.origin), tree.keyFields, layout.headroom),
      );
    }
    return undefined;
  } finally {
    cursor.close();
  }
}
