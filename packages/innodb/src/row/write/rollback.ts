/**
 * Takes back a transaction's changes, last first.
 *
 * An undo record is written before its change and removed after its undoing, and a crash or a duplicate key may have
 * stopped either part way. So each step looks at what is there, and does no harm if it is taken twice.
 */
import type { Row } from '@handlerton/core';
import { insertIntoLeaf, markInLeaf, removeFromLeaf, replaceInLeaf } from '../../btree/leaf-changes.ts';
import type { Frame } from '../../buffer/frame.ts';
import type { PageStore } from '../../buffer/page-store.ts';
import type { Dictionary } from '../../dictionary/dictionary.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { StoredTable } from '../../dictionary/stored-table.ts';
import { isCorruption } from '../../errors.ts';
import { isDeleted, setDeleted } from '../../page/record-header.ts';
import { Tuple } from '../../record/tuple.ts';
import { type Address, offsetAt, pageAt } from '../../tablespace/file-page.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import { UndoType, undoSpaceAt, undoTypeAt } from '../../undo/undo-record.ts';
import { freeNextPart } from '../long-values.ts';
import { keyInUndo } from '../row-undo.ts';
import { TableRows } from '../table-rows.ts';

const SLICE_MILLISECONDS = 10;
const STEPS_BETWEEN_CLOCKS = 128;

/** One row whose change is being undone. */
interface Undoing {
  readonly transaction: Transaction;
  readonly rows: TableRows;
  readonly rowId: number;
  /** The transaction goes on, and at its level it must keep others from where its inserts were. */
  readonly keepsGaps: boolean;
  /** The version to go back to, unless the row is new. */
  readonly earlier: Tuple | undefined;
}

export class Rollback {
  private readonly key = new Tuple();
  private readonly parsed = new Tuple();
  private readonly earlier = new Tuple();

  /** @param onDamage Told of a change that cannot be undone because its page is damaged. */
  constructor(
    private readonly store: PageStore,
    private readonly dictionary: Dictionary,
    private readonly onDamage: (error: Error) => void,
  ) {}

  /** Undoes the records after the first `mark`, letting others run if it takes long. It cannot be killed. */
  to(transaction: Transaction, mark: number, partial: boolean): Promise<void> | undefined {
    let deadline: number | undefined;
    for (let steps = 1; transaction.undoCount > mark; steps++) {
      this.step(transaction, partial);
      if (steps % STEPS_BETWEEN_CLOCKS !== 0) continue;
      deadline ??= Date.now() + SLICE_MILLISECONDS;
      if (Date.now() < deadline) continue;
      return new Promise((resolve) => setTimeout(resolve)).then(() => this.to(transaction, mark, partial));
    }
    return undefined;
  }

  /** The same without a pause, for the change to one row. */
  atOnce(transaction: Transaction, mark: number): void {
    while (transaction.undoCount > mark) this.step(transaction, true);
  }

  private step(transaction: Transaction, partial: boolean): void {
    const { store } = this;
    store.mini.undoing = true;
    try {
      store.prepareChange();
      const log = transaction.undoLog();
      const address = log.last();
      if (!this.undoOrSkip(transaction, address, partial)) return;
      log.truncate(address);
      transaction.undoCount--;
    } catch (error) {
      // What is half undone must never be committed. Recovery will finish the work.
      throw store.disk.stop(error);
    } finally {
      store.mini.undoing = false;
    }
  }

  /** False if the record needs more steps. */
  private undoOrSkip(transaction: Transaction, address: Address, partial: boolean): boolean {
    const undoSpace = transaction.undoLog().space;
    const [page, at] = [undoSpace.page(pageAt(address)).bytes, offsetAt(address)];
    const type = undoTypeAt(page, at);
    let table: StoredTable | undefined;
    try {
      table = this.dictionary.tableWithId(undoSpaceAt(page, at));
      if (table === undefined || type === UndoType.valueReleased) return true;
      if (type === UndoType.valueStored) return !freeNextPart(table, undoSpace, address);
      this.undoRow(transaction, table, keyInUndo(table, page, at, this.key), address, partial);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      table?.file.markDamaged(error.message);
      this.onDamage(error);
    }
    return true;
  }

  private undoRow(transaction: Transaction, table: StoredTable, key: Tuple, address: Address, partial: boolean): void {
    const { tree } = table.clustered;
    const rows = TableRows.of(table, transaction.system);
    const { versions } = rows;
    let frame = tree.leafFor(key);
    const origin = tree.find(frame.bytes, key);
    if (origin === 0) return;
    versions.startAt(frame.bytes, origin);
    if (versions.writer !== transaction.id || versions.undoAddress !== address) return;

    const wasRow = !versions.deleted;
    const earlier = versions.older() ? this.copyEarlier(table, versions.bytes, versions.origin) : undefined;
    const isRow = earlier !== undefined && !isDeleted(earlier.bytes, earlier.origin);
    const rowId = table.rowIdOf(frame.bytes, origin);
    const undoing = { transaction, rows, rowId, keepsGaps: partial && transaction.locksGaps, earlier };
    if (table.secondaries.length > 0) {
      const from = wasRow ? table.indexedColumnsOf(frame.bytes, origin) : undefined;
      this.undoEntries(undoing, from, isRow ? table.indexedColumnsOf(earlier.bytes, earlier.origin) : undefined);
      if (!frame.resident) frame = tree.leafFor(key);
    }
    const { observer } = table;
    if (observer !== undefined) {
      const rowIn = (bytes: Uint8Array, at: number): Row => {
        const row = table.newRow();
        observer.decode(bytes, at, row);
        return row;
      };
      const to = isRow ? rowIn(earlier.bytes, earlier.origin) : undefined;
      observer.changed(wasRow ? rowIn(frame.bytes, origin) : undefined, to, rowId);
    }
    if (earlier === undefined) remove(undoing, table.clustered, frame, origin, key);
    else replaceInLeaf(tree, frame, origin, earlier, 0);
    table.rowsAdded += Number(isRow) - Number(wasRow);
  }

  private copyEarlier({ clustered }: StoredTable, bytes: Uint8Array, origin: number): Tuple {
    const { layout } = clustered;
    const version = layout.parse(bytes, origin, this.parsed);
    const copy = this.earlier.copy(version, version.count, layout.headroom);
    copy.external.push(...version.external);
    setDeleted(layout.finish(copy).bytes, copy.origin, isDeleted(bytes, origin));
    return copy;
  }

  private undoEntries(undoing: Undoing, from: Row | undefined, to: Row | undefined): void {
    for (const index of undoing.rows.table.secondaries) {
      if (from && to && !index.keyDiffers(from, to)) continue;
      this.store.prepareChange();
      if (from) retireEntry(undoing, index, index.entryOf(from, undoing.rowId));
      if (to) restoreEntry(undoing, index, index.entryOf(to, undoing.rowId));
    }
  }
}

/** Takes out an entry that the change added. If an older version has it too, the change had only revived it. */
function retireEntry(undoing: Undoing, index: StoredIndex, entry: Tuple): void {
  const { transaction, rows, earlier } = undoing;
  const frame = index.tree.leafFor(entry);
  const origin = index.tree.find(frame.bytes, entry);
  if (origin === 0) return;
  if (earlier) rows.versions.startAt(earlier.bytes, earlier.origin);
  if (earlier && rows.versions.stillNeeds(index, frame.bytes, origin, rows.system.oldestView)) {
    markInLeaf(index.tree, frame, origin, true, transaction.id);
  } else remove(undoing, index, frame, origin, entry);
}

function restoreEntry({ transaction }: Undoing, { tree }: StoredIndex, entry: Tuple): void {
  const frame = tree.leafFor(entry);
  const origin = tree.search(frame.bytes, entry, tree.keyFields, true);
  if (tree.isAt(frame.bytes, origin, entry, tree.keyFields)) replaceInLeaf(tree, frame, origin, entry, transaction.id);
  else insertIntoLeaf(tree, frame, origin, entry, transaction.id);
}

function remove(
  { transaction, rows, keepsGaps }: Undoing,
  index: StoredIndex,
  frame: Frame,
  origin: number,
  key: Tuple,
): void {
  if (keepsGaps) rows.holdExplicitly(transaction, index, frame, origin);
  removeFromLeaf(index.tree, frame, origin, key);
}
