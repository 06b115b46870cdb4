import type { Vfs, VfsFile } from '@handlerton/core';
import { folderOf } from '@handlerton/core/parts';
import type { KeyStore } from '../encryption/key-store.ts';
import { writesStopped } from '../errors.ts';

/**
 * The engine's access to its files.
 *
 * After a failed fsync the system may have dropped the writes that it covered, and a second fsync would report
 * success. So the first failure stops all writing until a restart, when recovery rebuilds the pages from the log.
 */
export class Disk {
  private failure: Error | undefined;
  /** The open data files by path, oldest first. */
  private readonly files = new Map<string, VfsFile>();
  /** How hard DEFLATE tries, from 0 to 9. */
  compressionLevel = 6;
  private transferBuffer = new Uint8Array(0);
  readonly counters: { reads: number; writes: number; syncs: number } = { reads: 0, writes: 0, syncs: 0 };

  constructor(
    readonly vfs: Vfs,
    private readonly maxOpenFiles: number,
    readonly keys: KeyStore,
  ) {}

  get stopped(): boolean {
    return this.failure !== undefined;
  }

  /** A data file, for use at once: opening another may close it. */
  file(path: string, create = false): VfsFile {
    let file = this.files.get(path);
    if (file === undefined) {
      const [oldest] = this.files.keys();
      if (this.files.size >= this.maxOpenFiles) this.close(oldest);
      file = this.vfs.open(path, { create });
      this.files.set(path, file);
    }
    return file;
  }

  /** Memory for one large read or write, until the next call. */
  transfer(length: number): Uint8Array {
    if (this.transferBuffer.length < length) this.transferBuffer = new Uint8Array(length);
    return this.transferBuffer.subarray(0, length);
  }

  close(path: string): void {
    this.files.get(path)?.close();
    this.files.delete(path);
  }

  closeAll(): void {
    for (const path of this.files.keys()) this.close(path);
  }

  syncNow(file: VfsFile): void {
    this.checkWritable();
    this.counters.syncs++;
    try {
      file.syncNow();
    } catch (error) {
      throw this.stop(error);
    }
  }

  async sync(file: VfsFile): Promise<void> {
    this.checkWritable();
    this.counters.syncs++;
    try {
      await file.sync();
    } catch (error) {
      throw this.stop(error);
    }
  }

  /** Makes the creation, renaming or removal of a file durable. A step that is repeated may find its folder gone. */
  syncFolderOf(path: string): void {
    const folder = folderOf(path);
    if (folder === '' || this.vfs.exists(folder)) this.vfs.syncFolder(folder);
  }

  /** Refuses all further writes, and returns the error that says why. */
  stop(cause: unknown): Error {
    this.failure ??= writesStopped(cause);
    return this.failure;
  }

  checkWritable(): void {
    if (this.failure !== undefined) throw this.failure;
  }
}
