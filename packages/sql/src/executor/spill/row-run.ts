import { type Row, resultOf, type Session, type Value } from '@handlerton/core';
import { ByteReader, ByteWriter, readRow, writeRow } from '@handlerton/core/parts';
import type { Batches } from './batches.ts';
import type { BlockStore } from './block-store.ts';

/** Small, since a merge holds one block of each of its runs as rows, and a partitioning one of each as bytes. */
export const BLOCK_BYTES: number = 12 * 1024;

/** Rows that are written to a store once, and then read back in order any number of times. */
export class RowRun {
  size = 0;
  readonly #blocks: number[] = [];
  /** The last block, which is never stored. */
  readonly #writer = new ByteWriter();

  constructor(
    private readonly store: BlockStore,
    private readonly session: Session,
  ) {}

  add(row: Row): Promise<void> | undefined {
    const writer = this.#writer;
    writeRow(writer, row);
    this.size++;
    if (writer.length < BLOCK_BYTES) return undefined;
    const block = this.store.write(writer.bytes.subarray(0, writer.length));
    writer.length = 0;
    if (block instanceof Promise) return block.then((number) => void this.#blocks.push(number));
    this.#blocks.push(block);
    return undefined;
  }

  *read(): Batches {
    for (const block of this.#blocks) {
      yield* resultOf(this.session.pause());
      yield rowsOf(yield* resultOf(this.store.read(block)));
    }
    yield rowsOf(this.#writer.bytes.subarray(0, this.#writer.length));
  }
}

export function rowsOf(block: Uint8Array): Value[][] {
  const rows: Value[][] = [];
  for (const reader = new ByteReader(block); reader.remaining > 0; ) rows.push(readRow(reader));
  return rows;
}
