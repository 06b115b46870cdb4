import {
  closeSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type FileOperation, fileError } from '../../errors/file-errors.ts';
import { checkedFolder, checkedPath } from '../paths.ts';
import type { Vfs, VfsFile } from '../vfs.ts';
import { DescriptorPool } from './descriptor-pool.ts';
import { LOCK_PREFIX, lockDirectory, type Unlock } from './directory-lock.ts';
import { DiskFile } from './disk-file.ts';
import { attempt, systemCodeOf } from './system-calls.ts';

const FOLDER_MODE = 0o750;

export async function openDiskVfs(directory: string): Promise<Vfs & { close(): Promise<void> }> {
  const root = resolve(directory);
  attempt('create', root, () => makeRoot(root));
  return new DiskVfs(root, await lockDirectory(root));
}

/**
 * No caller can sync the folders above the root, so those that gain a name are synced here. They are made one by one,
 * since Node's recursive `mkdir` never returns on a file system that refuses new names as missing, as /proc does.
 */
function makeRoot(root: string): void {
  const isFolder = (): boolean => statSync(root, { throwIfNoEntry: false })?.isDirectory() ?? false;
  if (isFolder()) return;
  const parent = dirname(root);
  if (parent !== root) makeRoot(parent);
  try {
    mkdirSync(root, FOLDER_MODE);
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!isFolder()) throw error;
  }
  syncDirectory(parent);
}

function syncDirectory(path: string): void {
  // Windows cannot sync a directory, and NTFS logs changes of names itself.
  if (process.platform === 'win32') return;
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some mounted file systems have no such call.
    if (systemCodeOf(error) !== 'EINVAL') throw error;
  } finally {
    closeSync(descriptor);
  }
}

class DiskVfs implements Vfs {
  readonly durable = true;
  readonly #pool = new DescriptorPool();
  readonly #syncs = new Set<Promise<void>>();
  #closing: Promise<void> | undefined;

  constructor(
    private readonly root: string,
    private readonly unlock: Unlock,
  ) {}

  open(path: string, options?: { readonly create?: boolean }): VfsFile {
    const create = options?.create ?? false;
    const file = this.#at(checkedPath(path), create ? 'create' : 'open', (full) => this.#pool.acquire(full, create));
    return new DiskFile(file, this.#pool, this.#syncs);
  }

  exists(path: string): boolean {
    return this.#at(checkedFolder(path), 'open', (full) => statSync(full, { throwIfNoEntry: false }) !== undefined);
  }

  list(folder: string): string[] {
    const names = this.#at(checkedFolder(folder), 'list', (full) => this.#pool.withRoom(() => readdirSync(full)));
    return names.filter((name) => folder !== '' || !name.startsWith(LOCK_PREFIX)).sort();
  }

  makeFolder(path: string): void {
    this.#at(checkedFolder(path), 'create', (full) => mkdirSync(full, { recursive: true, mode: FOLDER_MODE }));
  }

  rename(from: string, to: string): void {
    const target = join(this.root, checkedPath(to));
    this.#at(checkedPath(from), 'rename', (source) => {
      if (source === target) return;
      this.#pool.unlinking(target, () => renameSync(source, target));
      this.#pool.renamed(source, target);
    });
  }

  remove(path: string): void {
    this.#at(checkedPath(path), 'remove', (full) => {
      const found = lstatSync(full, { throwIfNoEntry: false });
      if (found?.isDirectory()) rmdirSync(full);
      else if (found) this.#pool.unlinking(full, () => unlinkSync(full));
    });
  }

  syncFolder(folder: string): void {
    this.#at(checkedFolder(folder), 'sync', (full) => this.#pool.withRoom(() => syncDirectory(full)));
  }

  /** Closes every file, and gives up the directory. */
  close(): Promise<void> {
    this.#closing ??= this.#shutDown();
    return this.#closing;
  }

  async #shutDown(): Promise<void> {
    while (this.#syncs.size > 0) await Promise.allSettled(this.#syncs);
    try {
      attempt('write', this.root, () => this.#pool.close());
    } finally {
      await this.unlock();
    }
  }

  #at<T>(path: string, operation: FileOperation, call: (fullPath: string) => T): T {
    const full = join(this.root, path);
    if (this.#closing) throw fileError(operation, full, 'EBADF');
    return attempt(operation, full, () => call(full));
  }
}
