import type { Vfs, VfsFile } from '@handlerton/core';
import { ByteReader, ByteWriter, EncryptedFile, readRow, writeRow } from '@handlerton/core/parts';

/** A row as the text protocol sends it. */
export type Cells = readonly (Uint8Array | null)[];

const BLOCK_BYTES = 2 ** 20;
/** About what an array and a `Buffer` take, beside their contents. */
const CELL_BYTES = 100;
/** The server empties it at each start. */
const FOLDER = '#temporary';

let filesMade = 0;

/** Rows that have arrived and are yet to be taken. Two blocks of them are in memory, and those between in a file. */
export class RowQueue {
  #oldest: Cells[] = [];
  #taken = 0;
  #newest: Cells[] = [];
  #newestBytes = 0;
  #spill: { readonly path: string; readonly file: VfsFile; end: number } | undefined;
  readonly #blocks: { readonly offset: number; readonly length: number }[] = [];

  constructor(private readonly vfs: Vfs) {}

  /** The newest block is full: the sender has to pause, or the block to `spill`. */
  get isFull(): boolean {
    return this.#newestBytes >= BLOCK_BYTES;
  }

  add(cells: Cells): void {
    this.#newest.push(cells);
    for (const cell of cells) this.#newestBytes += CELL_BYTES + (cell?.length ?? 0);
  }

  take(): Cells | undefined {
    if (this.#taken === this.#oldest.length) {
      this.#oldest = this.#readBlock() ?? this.#takeNewest();
      this.#taken = 0;
    }
    return this.#taken < this.#oldest.length ? this.#oldest[this.#taken++] : undefined;
  }

  spill(): void {
    if (!this.#spill) {
      const path = `${FOLDER}/federated-${++filesMade}`;
      this.vfs.makeFolder(FOLDER);
      // The remote may keep its rows encrypted, so they are not left in the clear here.
      this.#spill = { path, file: new EncryptedFile(this.vfs.open(path, { create: true })), end: 0 };
    }
    const writer = new ByteWriter();
    for (const cells of this.#takeNewest()) writeRow(writer, cells);
    this.#spill.file.write(writer.toBytes(), this.#spill.end);
    this.#blocks.push({ offset: this.#spill.end, length: writer.length });
    this.#spill.end += writer.length;
  }

  discard(): void {
    this.#takeNewest();
    this.#oldest = [];
    this.#taken = this.#blocks.length = 0;
    this.#spill?.file.close();
    if (this.#spill) this.vfs.remove(this.#spill.path);
    this.#spill = undefined;
  }

  #takeNewest(): Cells[] {
    this.#newestBytes = 0;
    return this.#newest.splice(0);
  }

  #readBlock(): Cells[] | undefined {
    const block = this.#blocks.shift();
    if (!block) return undefined;
    const bytes = new Uint8Array(block.length);
    this.#spill?.file.read(bytes, block.offset);
    const rows: Cells[] = [];
    for (const reader = new ByteReader(bytes); reader.remaining > 0; ) rows.push(readRow(reader) as Cells);
    return rows;
  }
}
