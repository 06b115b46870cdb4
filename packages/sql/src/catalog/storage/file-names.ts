import type { Vfs } from '@handlerton/core';
import { storedName } from '../stores.ts';

/** Holds the files of temporary tables. */
export const TEMPORARY_FOLDER = '#temporary';

/** File systems allow 255 bytes, and this leaves room for an id and an engine's extension. */
const LONGEST_NAME = 128;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

/**
 * Chooses the files and folders that stand for tables and databases. A name is kept readable where it can be, and gets
 * `~id` after it where it would collide. The choice is stored in the catalog, so it is never worked out again.
 */
export class FileNames {
  /** The name that each path stands for. The paths are in lower case, since a file system may ignore case. */
  private readonly owners = new Map<string, string>();
  private readonly madeFolders = new Set<string>();

  constructor(private readonly vfs: Vfs) {}

  /** Notes a path that is in use. */
  claim(path: string, name: string): void {
    this.owners.set(path.toLowerCase(), name);
  }

  /** The folder of a new database. It never takes over what is already there, such as an engine's own files. */
  databaseFolder(name: string, id: number): string {
    const plain = encodeName(name);
    const taken = this.vfs.exists(plain) || this.vfs.exists(plain.toLowerCase());
    return taken ? `${plain}~${id}` : this.choose(plain, name, id);
  }

  /** @param leaf The name of one of its partitions. */
  tablePath(folder: string, name: string, id: number, leaf?: string): string {
    if (leaf === undefined) return this.choose(`${folder}/${encodeName(name)}`, name, id);
    const parts = [name, leaf].map((part) => encodeName(part).slice(0, LONGEST_NAME / 2));
    return this.choose(`${folder}/${parts.join('#p#')}`, storedName(name, leaf), id);
  }

  /** Makes, durably, the folder that a table's path is in. */
  prepareFolder(path: string): void {
    const folder = folderOf(path);
    if (this.madeFolders.has(folder)) return;
    this.vfs.makeFolder(folder);
    this.vfs.syncFolder('');
    this.madeFolders.add(folder);
  }

  /** Removes a folder, unless somebody has put files of their own in it. */
  removeFolder(folder: string): void {
    this.madeFolders.delete(folder);
    if (this.vfs.exists(folder) && this.vfs.list(folder).length === 0) this.vfs.remove(folder);
    this.vfs.syncFolder('');
  }

  removeTemporaryFiles(): void {
    if (!this.vfs.exists(TEMPORARY_FOLDER)) return;
    for (const name of this.vfs.list(TEMPORARY_FOLDER)) this.vfs.remove(`${TEMPORARY_FOLDER}/${name}`);
    this.removeFolder(TEMPORARY_FOLDER);
  }

  private choose(plain: string, name: string, id: number): string {
    const owner = this.owners.get(plain.toLowerCase()) ?? name;
    if (owner !== name) return `${plain}~${id}`;
    this.claim(plain, name);
    return plain;
  }
}

/** The name of a table that is being built or moved. No encoded name holds a `#`. */
export function stagingName(id: number): string {
  return `#sql-${id}`;
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/'));
}

/** Writes each UTF-16 unit other than an ASCII letter, digit or `_` as `@` and four hexadecimal digits. */
function encodeName(name: string): string {
  const encoded = name.replace(/\W/g, (unit) => `@${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return WINDOWS_DEVICE.test(encoded) ? `${encoded}@` : encoded.slice(0, LONGEST_NAME);
}
