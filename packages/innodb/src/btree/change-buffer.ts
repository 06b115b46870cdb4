/**
 * The change buffer of a non-unique index. A change to a leaf that is not in the pool is kept in a second, small tree,
 * under the leaf's number, and made when the leaf is next read. Many changes then share one read and one write.
 *
 * - The second tree is in the table's own tablespace, and is logged like any other.
 * - A change is buffered only if it is sure to fit, so a merge never splits. The room on a leaf is noted, in memory,
 *   when it is evicted.
 * - A change is a whole entry, with or without its delete mark, to be put in the place of any equal one. So a merge
 *   that a crash has cut short can be made again.
 * - A leaf with locks on it is always read, since the change might have to wait for them.
 */

import { readUint32, writeUint32 } from '@handlerton/core/parts';
import type { Frame } from '../buffer/frame.ts';
import { firstRecord, levelOf, maxTransactionIdOf, recordsOf, roomAfterRepack, SUPREMUM } from '../page/index-page.ts';
import { isDeleted, nextRecord, RecordKind, setDeleted } from '../page/record-header.ts';
import { Hidden, hiddenField } from '../record/field.ts';
import { RecordLayout } from '../record/record-layout.ts';
import { Tuple } from '../record/tuple.ts';
import { NO_PAGE, nextPageOf } from '../tablespace/file-page.ts';
import type { DeferredChanges, TreeHome } from './btree.ts';
import { BTree } from './btree.ts';
import { insertIntoLeaf, putInLeaf, removeFromLeaf, replaceInLeaf } from './leaf-changes.ts';

const PAGE_NUMBER_SIZE = 4;
/** Only an entry of up to this share of a page is buffered. */
const LARGEST_ENTRY = 1 / 8;

/** The second tree, for an index with this layout. */
export function changesTree(home: TreeHome, entries: RecordLayout): BTree {
  const fields = [hiddenField(Hidden.childPage, PAGE_NUMBER_SIZE), ...entries.fields];
  return new BTree(home, new RecordLayout(fields, RecordKind.ordinary), fields.length, 0);
}

export class ChangeBuffer implements DeferredChanges {
  /** The bytes that each evicted leaf can still take. */
  private readonly room = new Map<number, number>();
  /** The bytes that wait for each leaf. */
  private readonly waiting = new Map<number, number>();
  private waitingBytes = 0;
  private changes: BTree | undefined;
  private readonly change = new Tuple();
  private readonly entry = new Tuple();

  /** @param createHome Makes the second tree, when the first change is buffered. */
  constructor(
    private readonly tree: BTree,
    home: TreeHome | undefined,
    private readonly createHome: () => TreeHome,
  ) {
    this.changes = home && changesTree(home, tree.layout);
    if (this.changes) this.countWaiting(this.changes);
  }

  defer(entry: Tuple, deleted: boolean, writer: number): boolean {
    if (this.room.size === 0 || !this.accepts(entry, deleted)) return false;
    const { tree } = this;
    if (levelOf(tree.space.page(tree.home.root).bytes) === 0) return false;
    const parent = tree.descend(entry, tree.keyFields, true, 1).bytes;
    const leaf = tree.childNumber(parent, tree.search(parent, entry, tree.keyFields, true));
    // One byte more allows for the page's directory.
    const left = (this.room.get(leaf) ?? 0) - (entry.end - entry.start + 1);
    if (left < 0 || tree.space.isResident(leaf) || tree.locks.anyOn(leaf)) return false;
    this.changes ??= changesTree(this.createHome(), tree.layout);
    this.store(this.changes, leaf, entry, deleted, writer);
    this.room.set(leaf, left);
    tree.space.store.buffering.counters.buffered++;
    return true;
  }

  applyTo(frame: Frame): void {
    if (frame.onEviction === this.noteRoom) return;
    this.room.delete(frame.pageNumber);
    if (this.changes && this.waiting.has(frame.pageNumber)) this.merge(this.changes, frame);
    frame.onEviction = this.noteRoom;
  }

  private readonly noteRoom = ({ pageNumber, bytes }: Frame): void => {
    this.room.set(pageNumber, roomAfterRepack(bytes, 1));
  };

  private accepts(entry: Tuple, deleted: boolean): boolean {
    const { pool, pageSize, store } = this.tree.space;
    const { inserts, deleteMarks, largestShare } = store.buffering;
    return (
      (deleted ? deleteMarks : inserts) &&
      entry.end - entry.start <= pageSize * LARGEST_ENTRY &&
      this.waitingBytes < pool.capacity * pageSize * largestShare
    );
  }

  private store(changes: BTree, leaf: number, entry: Tuple, deleted: boolean, writer: number): void {
    const change = this.keyOf(leaf, changes);
    for (let field = 0; field < entry.count; field++) change.addField(entry, field);
    setDeleted(changes.layout.finish(change).bytes, change.origin, deleted);
    const frame = changes.leafFor(change);
    const origin = changes.search(frame.bytes, change, changes.keyFields, true);
    if (changes.isAt(frame.bytes, origin, change, changes.keyFields))
      replaceInLeaf(changes, frame, origin, change, writer);
    else insertIntoLeaf(changes, frame, origin, change, writer);
    this.addWaiting(leaf, change);
  }

  /** Each change leaves the buffer after it has been made, and the leaf is not used until all have. */
  private merge(changes: BTree, leaf: Frame): void {
    const { tree, entry } = this;
    const { store } = tree.space;
    store.prepareChangeInPassing();
    for (let next = this.firstFor(changes, leaf.pageNumber); next; next = this.firstFor(changes, leaf.pageNumber)) {
      const [frame, origin] = next;
      const change = changes.copyKey(frame.bytes, origin, this.change);
      entry.reset(tree.layout.headroom);
      for (let field = 1; field < change.count; field++) entry.addField(change, field);
      setDeleted(tree.layout.finish(entry).bytes, entry.origin, isDeleted(frame.bytes, origin));
      putInLeaf(tree, leaf, entry, maxTransactionIdOf(frame.bytes));
      removeFromLeaf(changes, frame, origin, change);
      store.buffering.counters.merged++;
    }
    this.waitingBytes -= this.waiting.get(leaf.pageNumber) ?? 0;
    this.waiting.delete(leaf.pageNumber);
    store.buffering.counters.merges++;
  }

  /** A cursor would not do, since it lets the pool evict. */
  private firstFor(changes: BTree, leaf: number): [frame: Frame, origin: number] | undefined {
    const key = this.keyOf(leaf, changes);
    let frame = changes.descend(key, 1, false);
    let origin = nextRecord(frame.bytes, changes.search(frame.bytes, key, 1, false));
    while (origin === SUPREMUM && nextPageOf(frame.bytes) !== NO_PAGE) {
      frame = changes.page(nextPageOf(frame.bytes));
      origin = firstRecord(frame.bytes);
    }
    return changes.isAt(frame.bytes, origin, key, 1) ? [frame, origin] : undefined;
  }

  private keyOf(leaf: number, changes: BTree): Tuple {
    const key = this.change.reset(changes.layout.headroom);
    key.addBlank(PAGE_NUMBER_SIZE);
    writeUint32(key.bytes, key.origin, leaf);
    return key;
  }

  private countWaiting(changes: BTree): void {
    for (let pageNumber = changes.edge(false).pageNumber; pageNumber !== NO_PAGE; ) {
      const page = changes.space.glance(pageNumber);
      for (const origin of recordsOf(page)) this.addWaiting(readUint32(page, origin), changes.recordAt(page, origin));
      pageNumber = nextPageOf(page);
    }
  }

  private addWaiting(leaf: number, { start, end }: Tuple): void {
    this.waiting.set(leaf, (this.waiting.get(leaf) ?? 0) + end - start);
    this.waitingBytes += end - start;
  }
}
