import type { Integer, TableDefinition, Vfs, VfsFile } from '@handlerton/core';
import { folderOf } from '@handlerton/core/parts';
import { IndexFile } from '../keys/index-file.ts';
import type { KeyCache } from '../keys/key-cache.ts';
import { TableState } from '../keys/table-state.ts';
import { DataFile } from '../rows/data-file.ts';

const DATA = '.MYD';
const INDEX = '.MYI';
/** The data file as it was before a repair that lost rows. */
const BACKUP = '.BAK';
const EXTENSIONS = [DATA, INDEX, BACKUP];
const COPY_BYTES = 2 ** 20;

/**
 * The two files of a table, and the open mark that tells whether they agree. The mark is on the disk before the first
 * change, and is taken off only after both files have been synced.
 */
export class TableFiles {
  readonly state: TableState = new TableState();
  readonly data: DataFile;
  readonly keys: IndexFile;
  #isCrashed: boolean;
  #savedCounter: Integer;

  static create(vfs: Vfs, { path, temporary }: TableDefinition): void {
    const make = (extension: string, format: (file: VfsFile) => void): void => {
      const file = vfs.open(path + extension, { create: true });
      try {
        file.truncate(0);
        format(file);
        if (!temporary) file.syncNow();
      } finally {
        file.close();
      }
    };
    make(DATA, DataFile.format);
    make(INDEX, (file) => new TableState().write(file));
    if (!temporary) vfs.syncFolder(folderOf(path));
  }

  static rename(vfs: Vfs, from: TableDefinition, to: TableDefinition): void {
    for (const extension of EXTENSIONS) {
      if (vfs.exists(from.path + extension)) vfs.rename(from.path + extension, to.path + extension);
    }
    for (const folder of new Set([folderOf(to.path), folderOf(from.path)])) syncIfThere(vfs, folder);
  }

  static drop(vfs: Vfs, { path, temporary }: TableDefinition): void {
    for (const extension of EXTENSIONS) vfs.remove(path + extension);
    if (!temporary) syncIfThere(vfs, folderOf(path));
  }

  constructor(
    private readonly vfs: Vfs,
    private readonly definition: TableDefinition,
    cache: KeyCache,
    private readonly onClose: () => void,
  ) {
    const { path } = definition;
    const opened = [vfs.open(path + DATA)];
    try {
      this.data = new DataFile(path + DATA, opened[0]);
      opened.push(vfs.open(path + INDEX, { create: true }));
      this.keys = new IndexFile(path + INDEX, opened[1], this.state, cache);
      const hasState = this.state.read(opened[1], path + INDEX);
      this.#isCrashed = !hasState || this.state.isOpen || this.state.dataBytes !== this.data.size;
      this.#savedCounter = this.state.autoIncrement;
    } catch (error) {
      for (const file of opened) file.close();
      throw error;
    }
  }

  /** The files may disagree, and must be repaired before they are used. */
  get isCrashed(): boolean {
    return this.#isCrashed || this.keys.failure !== undefined;
  }

  set isCrashed(isCrashed: boolean) {
    this.#isCrashed = isCrashed;
  }

  /** Comes before every change. */
  markOpen(): void {
    if (this.state.isOpen) return;
    this.state.isOpen = true;
    try {
      this.#saveState();
      this.#sync(this.keys.file);
    } catch (error) {
      this.state.isOpen = false;
      throw error;
    }
  }

  /** For when the rows no longer show how far the AUTO_INCREMENT counter has come. */
  saveCounter(durably: boolean): void {
    if (this.#savedCounter === this.state.autoIncrement) return;
    this.#saveState();
    if (durably) this.#sync(this.keys.file);
  }

  /** Writes everything out, and takes the open mark off. */
  settle(): void {
    if (!this.state.isOpen) return;
    this.data.flush();
    this.keys.flush();
    this.#sync(this.data.file);
    this.#sync(this.keys.file);
    this.state.isOpen = false;
    this.#saveState();
    this.#sync(this.keys.file);
  }

  /** Copies the data file, and returns the copy's name. */
  backUp(): string {
    const path = this.definition.path + BACKUP;
    const copy = this.vfs.open(path, { create: true });
    try {
      const buffer = new Uint8Array(Math.min(COPY_BYTES, this.data.size));
      for (let offset = 0; offset < this.data.size; offset += buffer.length) {
        copy.write(buffer.subarray(0, this.data.file.read(buffer, offset)), offset);
      }
      copy.truncate(this.data.size);
      copy.syncNow();
    } finally {
      copy.close();
    }
    this.vfs.syncFolder(folderOf(path));
    return path;
  }

  close(): void {
    try {
      if (this.isCrashed) this.markOpen();
      else this.settle();
    } finally {
      this.onClose();
      this.keys.discard();
      this.data.file.close();
      this.keys.file.close();
    }
  }

  #saveState(): void {
    this.state.dataBytes = this.data.size;
    this.state.write(this.keys.file);
    this.#savedCounter = this.state.autoIncrement;
  }

  #sync(file: VfsFile): void {
    if (!this.definition.temporary) file.syncNow();
  }
}

function syncIfThere(vfs: Vfs, folder: string): void {
  if (folder === '' || vfs.exists(folder)) vfs.syncFolder(folder);
}
