import type { Row } from '@handlerton/core';
import { ByteWriter, copyBytes, corruptFile, readUint32, readUint48, type StoreCursor } from '@handlerton/core/parts';
import {
  type Block,
  blockSize,
  CHECKSUM,
  FIRST,
  HEADER_BYTES,
  isSound,
  NEXT,
  PART,
  PART_DATA,
  WHOLE,
  WHOLE_DATA,
} from './blocks.ts';
import { type DataFile, FIRST_ROW, NOWHERE, ReadWindow } from './data-file.ts';
import type { RowDecoder } from './row-codec.ts';
import { rowChecksum } from './row-file.ts';

/** Reads the rows of a dynamic file. */
export class BlockReader {
  /** Of the block that `visit` last came to. */
  kind = 0;
  size = 0;
  readonly #window: ReadWindow;
  #partWindow: ReadWindow | undefined;

  constructor(private readonly data: DataFile) {
    this.#window = new ReadWindow(data);
  }

  /** Reads a block's header, and returns whether it is one. */
  visit(offset: number): boolean {
    const at = this.#window.reach(offset, HEADER_BYTES);
    this.kind = this.#window.bytes[at];
    this.size = blockSize(this.#window.bytes, at);
    return this.size > 0;
  }

  /** The row that starts at a block, if one does. */
  read(offset: number, decode: RowDecoder): Row | undefined {
    if (!this.visit(offset)) throw corruptFile(this.data.path, `no block starts at ${offset}`);
    if (this.kind === WHOLE) {
      const at = this.#window.reach(offset, this.size);
      return decode(this.#window.bytes, at + WHOLE_DATA);
    }
    if (this.kind !== FIRST) return undefined;
    const image = new ByteWriter();
    this.parts(offset, image);
    return decode(image.bytes, 0);
  }

  /** The further blocks of the row just visited. With `image`, the data of a row in several blocks is gathered there. */
  parts(offset: number, image?: ByteWriter): Block[] {
    const parts: Block[] = [];
    if (this.kind !== FIRST) return parts;
    this.#partWindow ??= new ReadWindow(this.data);
    const window = this.#partWindow;
    const first = this.#window.reach(offset, this.size);
    let next = readUint48(this.#window.bytes, first + NEXT);
    if (image) append(image, this.#window.bytes, first + PART_DATA, first + this.size);
    for (let total = 0; next !== NOWHERE; ) {
      const header = window.reach(next, PART_DATA);
      const part = {
        offset: next,
        size: isSound(window.bytes, header, PART, next) ? blockSize(window.bytes, header) : 0,
      };
      total += part.size;
      if (part.size === 0 || total > this.data.size)
        throw corruptFile(this.data.path, `the row at ${offset} is broken`);
      next = readUint48(window.bytes, header + NEXT);
      parts.push(part);
      if (!image) continue;
      const at = window.reach(part.offset, part.size);
      append(image, window.bytes, at + PART_DATA, at + part.size);
    }
    return parts;
  }

  /** Whether the part or hole just visited passes its checksum. */
  isSound(offset: number): boolean {
    const at = this.#window.reach(offset, PART_DATA);
    return isSound(this.#window.bytes, at, this.kind, offset);
  }

  /** Like `parts`, but undefined if the row fails its checksum. */
  verifiedParts(offset: number): Block[] | undefined {
    const at = this.#window.reach(offset, this.size);
    const { bytes } = this.#window;
    const checksum = readUint32(bytes, at + CHECKSUM);
    if (this.kind === WHOLE)
      return rowChecksum(bytes, at + WHOLE_DATA, at + this.size, offset) === checksum ? [] : undefined;
    const image = new ByteWriter();
    const parts = this.parts(offset, image);
    return rowChecksum(image.bytes, 0, image.length, offset) === checksum ? parts : undefined;
  }
}

export class BlockCursor implements StoreCursor {
  #position = 0;

  constructor(
    private readonly reader: BlockReader,
    private readonly decode: RowDecoder,
    private readonly end: number,
    private ahead: number = FIRST_ROW,
  ) {}

  next(): Row | undefined {
    while (this.ahead < this.end) {
      this.#position = this.ahead;
      const row = this.reader.read(this.ahead, this.decode);
      this.ahead += this.reader.size;
      if (row) return row;
    }
    return undefined;
  }

  position(): number {
    return this.#position;
  }
}

function append(image: ByteWriter, source: Uint8Array, start: number, end: number): void {
  image.reserve(end - start);
  image.length = copyBytes(source, start, end, image.bytes, image.length);
}
