import type { VfsFile } from '@handlerton/core';
import { EncryptedFile } from '@handlerton/core/parts';
import { TEMPORARY_FOLDER } from '../../catalog/storage/file-names.ts';
import type { SharedParts } from '../../session/shared-parts.ts';
import { EventWriter } from '../format/fields.ts';

const FIRST_CAPACITY = 2048;

/** Events that wait for their place in the binlog: in memory, and past `binlog_cache_size` in a file. */
export class EventCache {
  /** Holds the latest events. */
  writer: EventWriter = new EventWriter(FIRST_CAPACITY);
  #file: VfsFile | undefined;
  /** Where each run of whole events ends in the file. */
  #ends: number[] = [];

  constructor(
    private readonly shared: Pick<SharedParts, 'vfs' | 'globals' | 'keyring'>,
    private readonly name: string,
  ) {}

  get size(): number {
    return this.#spilled + this.writer.length;
  }

  get hasSpilled(): boolean {
    return this.#file !== undefined;
  }

  /** Called between events. If it fails, they are all still here. */
  spillIfFull(): void {
    const { writer } = this;
    if (writer.length <= (this.shared.globals.get('binlog_cache_size') as number)) return;
    if (!this.#file) {
      const { vfs, keyring } = this.shared;
      vfs.makeFolder(TEMPORARY_FOLDER);
      const file = vfs.open(this.#path, { create: true });
      this.#file = keyring ? new EncryptedFile(file) : file;
    }
    this.#file.write(writer.bytes.subarray(0, writer.length), this.#spilled);
    this.#ends.push(this.size);
    writer.length = 0;
  }

  /** Forgets the events from an earlier `size` on. */
  truncate(size: number): void {
    if (size < this.#spilled) this.#ends = [...this.#ends.filter((end) => end < size), size];
    this.writer.length = size - this.#spilled;
  }

  /** Runs of whole events, in order. */
  *runs(): Generator<Uint8Array> {
    for (const [i, end] of this.#ends.entries()) {
      const run = new Uint8Array(end - (this.#ends[i - 1] ?? 0));
      this.#file?.read(run, end - run.length);
      yield run;
    }
    yield this.writer.bytes.subarray(0, this.writer.length);
  }

  /** It never fails: a file that cannot be removed goes at the next start. */
  clear(): void {
    const file = this.#file;
    this.writer.length = 0;
    if (this.writer.bytes.length > 64 * FIRST_CAPACITY) this.writer = new EventWriter(FIRST_CAPACITY);
    if (!file) return;
    this.#file = undefined;
    this.#ends = [];
    try {
      file.close();
      this.shared.vfs.remove(this.#path);
    } catch {}
  }

  get #spilled(): number {
    return this.#ends.at(-1) ?? 0;
  }

  get #path(): string {
    return `${TEMPORARY_FOLDER}/${this.name}`;
  }
}
