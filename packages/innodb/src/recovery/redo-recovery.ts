/**
 * Brings every page up to the end of the log. It changes no file in a way that a second run could not mend, so it may
 * itself be cut short.
 */
import type { Log } from '@handlerton/core';
import { readUint32 } from '@handlerton/core/parts';
import type { SpaceRegistry } from '../allocation/space-registry.ts';
import type { Doublewrite } from '../buffer/doublewrite.ts';
import { CLEAN, type Frame } from '../buffer/frame.ts';
import type { PageStore } from '../buffer/page-store.ts';
import type { Space } from '../buffer/space.ts';
import { isCorruption } from '../errors.ts';
import { applyRedo, redoBodySize } from '../page/page-changes.ts';
import type { RedoLog } from '../redo/redo-log.ts';
import { RedoType, SAME_PAGE } from '../redo/redo-record.ts';
import { clearPage, lsnOf, PAGE_NUMBER, SPACE_ID } from '../tablespace/file-page.ts';

export class RedoRecovery {
  /** The pages that fail their checksum. One is mended if the log goes on to build it afresh. */
  private readonly unreadable = new Map<string, string>();
  private readonly touched = new Set<Space>();

  constructor(
    private readonly store: PageStore,
    private readonly redo: RedoLog,
    private readonly spaces: SpaceRegistry,
    private readonly log: Log,
  ) {}

  run(doublewrite: Doublewrite): void {
    const { store, redo } = this;
    let groups = 0;
    for (const group of redo.groups()) {
      if (groups++ === 0) this.restoreTornPages(doublewrite);
      store.pool.makeRoom();
      this.applyGroup(group);
    }
    for (const fault of this.unreadable.values()) this.log.error(`InnoDB could not recover a page. ${fault}`);
    store.pool.flushList.flushAll();
    // A page that needed no redo may still be only in the system's cache.
    for (const space of this.touched) space.file.sync();
    if (groups > 0) this.log.info(`InnoDB recovered ${redo.lsn - redo.checkpoint.lsn} bytes of redo`);
  }

  private restoreTornPages(doublewrite: Doublewrite): void {
    const newest = new Map<string, Uint8Array>();
    for (const copy of doublewrite.copies()) {
      const name = `${readUint32(copy, SPACE_ID)}:${readUint32(copy, PAGE_NUMBER)}`;
      const other = newest.get(name);
      // The log does not reach back far enough to bring an older copy up to date.
      if (lsnOf(copy) > (other ? lsnOf(other) : this.redo.checkpoint.lsn)) newest.set(name, copy);
    }
    const page = new Uint8Array(this.store.pageSize);
    for (const copy of newest.values()) {
      const file = this.spaces.withId(readUint32(copy, SPACE_ID))?.file;
      const pageNumber = readUint32(copy, PAGE_NUMBER);
      if (file === undefined) continue;
      if (!file.tryRead(pageNumber, page)) {
        file.write(pageNumber, copy);
        this.log.warn(`InnoDB restored page ${pageNumber} of '${file.path}' from the doublewrite file`);
      }
      file.sync();
    }
  }

  private applyGroup(group: Uint8Array): void {
    const changed = new Set<Frame>();
    let space: Space | undefined;
    let pageNumber = 0;
    for (let at = 0; at < group.length; ) {
      const head = group[at++];
      const type = head & ~SAME_PAGE;
      if (head === type) {
        space = this.spaces.withId(readUint32(group, at));
        pageNumber = readUint32(group, at + 4);
        at += 8;
        if (space) this.touched.add(space);
      }
      const frame = space && (type === RedoType.clear ? this.clear(space, pageNumber) : this.fetch(space, pageNumber));
      if (frame && frame.lsn < this.redo.lsn) {
        applyRedo(type, group, at, frame.bytes);
        changed.add(frame);
      }
      at += redoBodySize(type, group, at);
    }
    for (const frame of changed) {
      frame.lsn = this.redo.lsn;
      if (frame.oldestLsn === CLEAN) this.store.pool.flushList.add(frame, this.redo.checkpoint.lsn);
    }
  }

  private clear(space: Space, pageNumber: number): Frame {
    const frame = space.frameFor(pageNumber);
    clearPage(frame.bytes, space.file.id, pageNumber);
    frame.lsn = 0;
    frame.rebuildable = true;
    this.unreadable.delete(`${space.file.id}:${pageNumber}`);
    return frame;
  }

  private fetch(space: Space, pageNumber: number): Frame | undefined {
    if (this.unreadable.size > 0 && this.unreadable.has(`${space.file.id}:${pageNumber}`)) return undefined;
    try {
      return space.page(pageNumber);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      this.unreadable.set(`${space.file.id}:${pageNumber}`, error.message);
      return undefined;
    }
  }
}
