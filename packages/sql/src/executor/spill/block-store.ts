import type { Awaitable, Vfs, VfsFile } from '@handlerton/core';
import { EncryptedFile } from '@handlerton/core/parts';

/** Somewhere outside memory for blocks of packed rows, for as long as a statement runs. */
export interface BlockStore {
  /** Returns the block's number. It does not keep `bytes`. */
  write(bytes: Uint8Array): Awaitable<number>;
  read(block: number): Awaitable<Uint8Array>;
  /** Removes what was stored. It never fails. */
  close(): Awaitable<void>;
}

/** Blocks one after another in a file. */
export class FileBlocks implements BlockStore {
  readonly #file: VfsFile;
  /** Where each block starts, and then where the next will. */
  readonly #offsets = [0];

  constructor(
    private readonly vfs: Vfs,
    private readonly path: string,
    encrypted: boolean,
  ) {
    const file = vfs.open(path, { create: true });
    this.#file = encrypted ? new EncryptedFile(file) : file;
  }

  write(bytes: Uint8Array): number {
    const block = this.#offsets.length - 1;
    this.#file.write(bytes, this.#offsets[block]);
    this.#offsets.push(this.#offsets[block] + bytes.length);
    return block;
  }

  read(block: number): Uint8Array {
    const bytes = new Uint8Array(this.#offsets[block + 1] - this.#offsets[block]);
    this.#file.read(bytes, this.#offsets[block]);
    return bytes;
  }

  close(): void {
    try {
      this.#file.close();
      this.vfs.remove(this.path);
    } catch {
      // The next start empties the folder.
    }
  }
}
