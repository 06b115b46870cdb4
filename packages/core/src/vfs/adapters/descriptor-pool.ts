/**
 * Any number of files can be open, on a bounded number of descriptors. The one used longest ago is closed to make room,
 * and its file is opened again by its path when it is next needed. A sync covers a file's writes whichever descriptor
 * made them, so closing one loses nothing.
 */
import { closeSync, constants, openSync } from 'node:fs';
import { fileError } from '../../errors/file-errors.ts';
import { systemCodeOf } from './system-calls.ts';

/** Leaves most of the usual limit of 1,024 to sockets, and to other databases in the process. */
const MOST_DESCRIPTORS = 200;
/** As with mysqld, data files are not for all users to read. */
const FILE_MODE = 0o640;

/** A file that is open, shared by all who opened it. */
export interface PooledFile {
  path: string;
  descriptor: number | undefined;
  /** The handles that are open, and the syncs that are under way. */
  users: number;
  /** Reasons to keep the descriptor: syncs under way, and the loss of the file's name. */
  pins: number;
  lastUse: number;
}

export class DescriptorPool {
  readonly #byPath = new Map<string, PooledFile>();
  readonly #withDescriptor = new Set<PooledFile>();
  #clock = 0;
  #closed = false;

  acquire(path: string, create: boolean): PooledFile {
    const file = this.#byPath.get(path) ?? { path, descriptor: undefined, users: 0, pins: 0, lastUse: 0 };
    if (file.users === 0) this.#attach(file, create ? constants.O_CREAT : 0);
    file.users++;
    this.#byPath.set(path, file);
    return file;
  }

  release(file: PooledFile): void {
    if (--file.users > 0) return;
    if (this.#byPath.get(file.path) === file) this.#byPath.delete(file.path);
    this.#detach(file);
  }

  descriptorOf(file: PooledFile): number {
    file.lastUse = ++this.#clock;
    return file.descriptor ?? this.#attach(file, 0);
  }

  /** Runs a call that takes the name `path` from its file. If that file is open, it stays usable. */
  unlinking(path: string, call: () => void): void {
    const file = this.#byPath.get(path);
    if (file) this.descriptorOf(file);
    call();
    if (file) file.pins++;
    this.#byPath.delete(path);
  }

  renamed(from: string, to: string): void {
    const file = this.#byPath.get(from);
    if (!file) return;
    this.#byPath.delete(from);
    this.#byPath.set(to, file);
    file.path = to;
  }

  /** Runs a call that opens something. While the process has no descriptor to spare, the pool gives up its own. */
  withRoom<T>(call: () => T): T {
    for (;;) {
      try {
        return call();
      } catch (error) {
        if (!['EMFILE', 'ENFILE'].includes(systemCodeOf(error)) || !this.#evict()) throw error;
      }
    }
  }

  close(): void {
    this.#closed = true;
    for (const file of this.#withDescriptor) this.#detach(file);
  }

  #attach(file: PooledFile, flags: number): number {
    if (this.#closed) throw fileError('open', file.path, 'EBADF');
    if (this.#withDescriptor.size >= MOST_DESCRIPTORS) this.#evict();
    file.descriptor = this.withRoom(() => openSync(file.path, constants.O_RDWR | flags, FILE_MODE));
    file.lastUse = ++this.#clock;
    this.#withDescriptor.add(file);
    return file.descriptor;
  }

  #detach(file: PooledFile): void {
    const { descriptor } = file;
    file.descriptor = undefined;
    this.#withDescriptor.delete(file);
    if (descriptor !== undefined) closeSync(descriptor);
  }

  #evict(): boolean {
    let oldest: PooledFile | undefined;
    for (const file of this.#withDescriptor) {
      if (file.pins === 0 && (!oldest || file.lastUse < oldest.lastUse)) oldest = file;
    }
    if (oldest) this.#detach(oldest);
    return oldest !== undefined;
  }
}
