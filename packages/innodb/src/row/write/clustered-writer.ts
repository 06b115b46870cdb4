import type { Row, RowPosition } from '@handlerton/core';
import { sameValue } from '@handlerton/core/parts';
import type { BTree } from '../../btree/btree.ts';
import { insertIntoLeaf, leafForInsert, placeForInsert, replaceInLeaf, sameShape } from '../../btree/leaf-changes.ts';
import type { Frame } from '../../buffer/frame.ts';
import type { StoredIndex } from '../../dictionary/stored-index.ts';
import type { StoredTable } from '../../dictionary/stored-table.ts';
import { rowMissing } from '../../errors.ts';
import { EXCLUSIVE, RECORD_ONLY, SHARED } from '../../lock/lock-mode.ts';
import { markOnPage } from '../../page/page-changes.ts';
import { isDeleted } from '../../page/record-header.ts';
import { firstPageOf } from '../../record/external-field.ts';
import { SYSTEM_FIELDS_SIZE, writeSystemFields } from '../../record/system-fields.ts';
import { Tuple } from '../../record/tuple.ts';
import type { Address } from '../../tablespace/file-page.ts';
import type { Transaction } from '../../transaction/transaction.ts';
import { UndoType } from '../../undo/undo-record.ts';
import { fitsOnPage, releaseLongValue, storeLongValues } from '../long-values.ts';
import { logImage, logInsert, logPatch } from '../row-undo.ts';
import type { TableRows } from '../table-rows.ts';
import type { StepOutcome } from './row-change.ts';

/** Writes the records of a clustered index, each after the undo record that can take it back. */
export class ClusteredWriter {
  private readonly table: StoredTable;
  private readonly index: StoredIndex;
  private readonly tree: BTree;
  private readonly key = new Tuple();
  /** A view of the record that is being replaced. */
  private readonly old = new Tuple();

  constructor(private readonly rows: TableRows) {
    this.table = rows.table;
    this.index = rows.table.clustered;
    this.tree = this.index.tree;
  }

  insert(transaction: Transaction, row: Row, rowId: number): StepOutcome {
    const { table, index, tree } = this;
    const record = index.entryOf(row, rowId);
    let frame = leafForInsert(tree, record);
    let previous = placeForInsert(tree, frame, record);
    const occupied = frame !== tree.appendHint && tree.isAt(frame.bytes, previous, record, tree.keyFields);
    const obstacle = occupied
      ? this.checkOccupant(transaction, frame, previous)
      : this.rows.waitToInsert(transaction, index, frame, previous);
    if (obstacle !== undefined) return obstacle;
    if (!fitsOnPage(table, record)) {
      storeLongValues(transaction, table, record);
      frame = leafForInsert(tree, record);
      previous = placeForInsert(tree, frame, record);
    }
    if (occupied) {
      // Older snapshots may still read the deleted row, so the new one becomes its next version.
      const old = index.layout.parse(frame.bytes, previous, this.old);
      this.stamp(transaction, record, logImage(transaction, table, UndoType.update, old), false);
      replaceInLeaf(tree, frame, previous, record, 0);
    } else {
      this.stamp(transaction, record, logInsert(transaction, table, record), true);
      insertIntoLeaf(tree, frame, previous, record, 0);
    }
    table.rowsAdded++;
    table.file.noteInsert(transaction.id);
    return undefined;
  }

  /** Changes a row whose clustered key stays. `rekeys` says that some of its secondary entries will change. */
  update(transaction: Transaction, position: RowPosition, before: Row, after: Row, rekeys: boolean): StepOutcome {
    const { table, old } = this;
    let frame = this.locate(position);
    const wait = this.rows.waitToChange(transaction, this.index, frame, old.origin);
    if (wait !== undefined) return wait;
    const released: number[] = [];
    const record = this.nextVersion(before, after, released);
    if (!fitsOnPage(table, record)) {
      storeLongValues(transaction, table, record);
      frame = this.locate(position);
    }
    if (!rekeys && sameShape(old, record)) this.patch(transaction, frame, record);
    else {
      this.stamp(
        transaction,
        record,
        logImage(transaction, table, rekeys ? UndoType.rekey : UndoType.update, old),
        false,
      );
      replaceInLeaf(this.tree, frame, old.origin, record, 0);
    }
    for (const firstPage of released) releaseLongValue(transaction, table, firstPage);
    return undefined;
  }

  delete(transaction: Transaction, position: RowPosition): StepOutcome {
    const { table, old } = this;
    const frame = this.locate(position);
    const wait = this.rows.waitToChange(transaction, this.index, frame, old.origin);
    if (wait !== undefined) return wait;
    const undo = logImage(transaction, table, UndoType.delete, old);
    markOnPage(this.tree.mini, frame, old.origin, true);
    this.stampInPlace(transaction, frame, undo);
    table.rowsAdded--;
    for (const field of old.external) releaseLongValue(transaction, table, firstPageOf(old, field));
    return undefined;
  }

  /** Finds the row at a position, and makes `old` a view of it. */
  private locate(position: RowPosition): Frame {
    const { finder, layout } = this.index;
    const frame = finder.findAgain(this.table.keyAt(position, this.key));
    if (frame === undefined || isDeleted(frame.bytes, finder.origin)) throw rowMissing(this.table.definition.name);
    layout.parse(frame.bytes, finder.origin, this.old);
    return frame;
  }

  /** A record with the key of a new row is a duplicate, unless it turns out to be deleted once it is locked. */
  private checkOccupant(transaction: Transaction, frame: Frame, origin: number): StepOutcome {
    const { rows, index } = this;
    const mode = (transaction.overwriting ? EXCLUSIVE : SHARED) | RECORD_ONLY;
    const wait = rows.lockOrWait(transaction, index, frame, origin, mode);
    if (wait !== undefined) return wait;
    return isDeleted(frame.bytes, origin)
      ? rows.waitToChange(transaction, index, frame, origin)
      : { index: index.place };
  }

  /** The record of `after`. It shares the long values that are unchanged, and adds the others to `released`. */
  private nextVersion(before: Row, after: Row, released: number[]): Tuple {
    const { index, old } = this;
    const { layout } = index;
    const rowId = this.table.rowIdOf(old.bytes, old.origin);
    const record = index.entry.reset(layout.headroom);
    for (let field = 0; field < layout.fields.length; field++) {
      const { column } = layout.fields[field];
      const external = old.external.length > 0 && old.external.includes(field);
      // Copying a field's bytes is quicker than encoding its value again.
      if (
        column >= 0 &&
        field < old.count &&
        (external ? sameValue(before[column], after[column]) : before[column] === after[column])
      ) {
        record.addField(old, field);
        if (external) record.external.push(field);
      } else {
        layout.addField(record, field, after, rowId);
        if (external) released.push(firstPageOf(old, field));
      }
    }
    return layout.finish(record);
  }

  /** Overwrites only the stretch of bytes that differs, so that undo and redo stay small however wide the row is. */
  private patch(transaction: Transaction, frame: Frame, record: Tuple): void {
    const { old } = this;
    const shift = record.origin - old.origin;
    let start = old.starts[this.tree.keyFields] + SYSTEM_FIELDS_SIZE;
    let end = old.end;
    while (start < end && old.bytes[start] === record.bytes[start + shift]) start++;
    while (start < end && old.bytes[end - 1] === record.bytes[end - 1 + shift]) end--;
    const undo = logPatch(transaction, this.table, old, start, end);
    this.tree.mini.writeBytes(frame, start, record.bytes, start + shift, end + shift);
    this.stampInPlace(transaction, frame, undo);
  }

  private stamp(transaction: Transaction, record: Tuple, undo: Address, first: boolean): void {
    writeSystemFields(record.bytes, record.starts[this.tree.keyFields], transaction.id, undo, first);
  }

  /** Makes `old` the transaction's version, and ends the mini-transaction that has changed its page. */
  private stampInPlace(transaction: Transaction, frame: Frame, undo: Address): void {
    const system = this.old.starts[this.tree.keyFields];
    this.stamp(transaction, this.old, undo, false);
    this.tree.mini.logBytes(frame, system, system + SYSTEM_FIELDS_SIZE);
    this.tree.mini.commit();
  }
}
