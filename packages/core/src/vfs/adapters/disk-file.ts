import { fdatasync, fdatasyncSync, fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { type FileOperation, fileError } from '../../errors/file-errors.ts';
import type { VfsFile } from '../vfs.ts';
import type { DescriptorPool, PooledFile } from './descriptor-pool.ts';
import { attempt, translated } from './system-calls.ts';

/** Node takes the length of one read or write as a 32-bit integer. */
const LONGEST_TRANSFER = 2 ** 30;

export class DiskFile implements VfsFile {
  #closed = false;

  constructor(
    private readonly file: PooledFile,
    private readonly pool: DescriptorPool,
    /** The syncs that the directory has to wait for before it closes. */
    private readonly syncs: Set<Promise<void>>,
  ) {}

  size(): number {
    return this.#call('read', (descriptor) => fstatSync(descriptor).size);
  }

  read(target: Uint8Array, offset: number): number {
    return this.#call('read', (descriptor) => {
      let done = 0;
      while (done < target.length) {
        const count = readSync(
          descriptor,
          target,
          done,
          Math.min(target.length - done, LONGEST_TRANSFER),
          offset + done,
        );
        if (count === 0) break;
        done += count;
      }
      return done;
    });
  }

  write(source: Uint8Array, offset: number): void {
    this.#call('write', (descriptor) => {
      for (let done = 0; done < source.length; ) {
        done += writeSync(descriptor, source, done, Math.min(source.length - done, LONGEST_TRANSFER), offset + done);
      }
    });
  }

  truncate(size: number): void {
    this.#call('truncate', (descriptor) => ftruncateSync(descriptor, size));
  }

  sync(): Promise<void> {
    const { file, pool, syncs } = this;
    const descriptor = this.#call('sync', (open) => open);
    file.users++;
    file.pins++;
    const syncing = new Promise<void>((resolve, reject) => {
      fdatasync(descriptor, (error) => (error ? reject(translated(error, 'sync', file.path)) : resolve()));
    }).finally(() => {
      syncs.delete(syncing);
      file.pins--;
      pool.release(file);
    });
    syncs.add(syncing);
    return syncing;
  }

  syncNow(): void {
    this.#call('sync', fdatasyncSync);
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    attempt('write', this.file.path, () => this.pool.release(this.file));
  }

  #call<T>(operation: FileOperation, call: (descriptor: number) => T): T {
    if (this.#closed) throw fileError(operation, this.file.path, 'EBADF');
    try {
      return call(this.pool.descriptorOf(this.file));
    } catch (error) {
      throw translated(error, operation, this.file.path);
    }
  }
}
