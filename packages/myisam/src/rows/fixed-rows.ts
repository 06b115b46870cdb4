/**
 * The fixed format: slots of one size, of which the one freed last is filled first.
 *
 *     row    1 | checksum (4) | image
 *     hole   2 | next hole (6)
 */
import type { Row } from '@handlerton/core';
import {
  ByteWriter,
  corruptFile,
  readUint32,
  readUint48,
  type StoreCursor,
  writeUint32,
  writeUint48,
} from '@handlerton/core/parts';
import { type DataFile, FIRST_ROW, NOWHERE, ReadWindow } from './data-file.ts';
import type { RowCodec, RowDecoder } from './row-codec.ts';
import { type Extent, type FreeSpace, type RowFile, rowChecksum } from './row-file.ts';

const ROW = 1;
const HOLE = 2;
const CHECKSUM = 1;
const IMAGE = 5;
const NEXT_HOLE = 1;
const HOLE_BYTES = 7;

export class FixedRows implements RowFile {
  readonly #slotBytes: number;
  readonly #writer: ByteWriter;
  readonly #window: ReadWindow;

  constructor(
    private readonly data: DataFile,
    private readonly codec: RowCodec,
    private readonly space: FreeSpace,
  ) {
    this.#slotBytes = Math.max(IMAGE + codec.fixedBytes, HOLE_BYTES);
    this.#writer = new ByteWriter(this.#slotBytes);
    this.#window = new ReadWindow(data);
  }

  scan(decode: RowDecoder, end: number): StoreCursor {
    const read = this.reader(decode);
    const slotBytes = this.#slotBytes;
    let position = FIRST_ROW - slotBytes;
    return {
      next() {
        for (position += slotBytes; position < end; position += slotBytes) {
          const row = read(position);
          if (row) return row;
        }
        return undefined;
      },
      position: () => position,
    };
  }

  reader(decode: RowDecoder): (position: number) => Row | undefined {
    const window = new ReadWindow(this.data);
    const slotBytes = this.#slotBytes;
    return (position) => {
      const at = window.reach(position, slotBytes);
      if (window.bytes[at] === ROW) return decode(window.bytes, at + IMAGE);
      if (window.bytes[at] === HOLE) return undefined;
      throw corruptFile(this.data.path, `there is neither a row nor a hole at ${position}`);
    };
  }

  insert(row: Row, atEnd: boolean): number {
    const { space } = this;
    const fills = !atEnd && space.firstFree !== NOWHERE;
    const position = fills ? space.firstFree : this.data.size;
    const firstFree = fills ? this.nextFree(position) : space.firstFree;
    this.update(position, row);
    space.firstFree = firstFree;
    if (fills) space.freeBytes -= this.#slotBytes;
    return position;
  }

  update(position: number, row: Row): void {
    this.#writer.length = IMAGE;
    this.codec.write(row, this.#writer);
    const { bytes } = this.#writer;
    bytes[0] = ROW;
    writeUint32(bytes, CHECKSUM, rowChecksum(bytes, IMAGE, this.#slotBytes, position));
    this.data.write(bytes, this.#slotBytes, position);
  }

  delete(position: number): void {
    const { bytes } = this.#writer;
    bytes[0] = HOLE;
    writeUint48(bytes, NEXT_HOLE, this.space.firstFree);
    this.data.write(bytes, HOLE_BYTES, position);
    this.space.firstFree = position;
    this.space.freeBytes += this.#slotBytes;
  }

  *survey(): Iterable<Extent> {
    const window = new ReadWindow(this.data);
    for (let offset = FIRST_ROW; offset < this.data.size; offset += this.#slotBytes) {
      const size = Math.min(this.#slotBytes, this.data.size - offset);
      const at = window.reach(offset, size);
      yield { kind: size < this.#slotBytes ? 'damaged' : this.#kindOf(window.bytes, at, offset), offset, size };
    }
  }

  release(offset: number): void {
    this.delete(offset);
  }

  nextFree(offset: number): number {
    const at = this.#window.reach(offset, HOLE_BYTES);
    if (this.#window.bytes[at] !== HOLE) throw corruptFile(this.data.path, `there is no hole at ${offset}`);
    return readUint48(this.#window.bytes, at + NEXT_HOLE);
  }

  #kindOf(bytes: Uint8Array, at: number, position: number): Extent['kind'] {
    if (bytes[at] === HOLE) return 'free';
    const checksum = rowChecksum(bytes, at + IMAGE, at + this.#slotBytes, position);
    return bytes[at] === ROW && readUint32(bytes, at + CHECKSUM) === checksum ? 'row' : 'damaged';
  }
}
