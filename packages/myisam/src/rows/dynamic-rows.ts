/**
 * The dynamic format. A row starts in the hole that was made last, and goes on in further holes, or at the end of the
 * file, until all of it is stored. Its first block never moves, so a row that grows keeps its position.
 *
 * The first block is written after the others, and old parts are freed after that. So a process that is killed leaves
 * each row as it was or as it became.
 */
import type { Row } from '@handlerton/core';
import { ByteWriter, copyBytes, type StoreCursor, writeUint48 } from '@handlerton/core/parts';
import { isDamage } from '../errors.ts';
import { BlockCursor, BlockReader } from './block-reader.ts';
import {
  type Block,
  blockFor,
  FIRST,
  GREATEST_BLOCK,
  HOLE,
  LEAST_BLOCK,
  NEXT,
  PART,
  PART_DATA,
  UNIT,
  WHOLE,
  WHOLE_DATA,
  writeHeader,
} from './blocks.ts';
import { type DataFile, FIRST_ROW, NOWHERE } from './data-file.ts';
import { HoleList } from './hole-list.ts';
import type { RowCodec, RowDecoder } from './row-codec.ts';
import { type Extent, type FreeSpace, type RowFile, rowChecksum } from './row-file.ts';

export class DynamicRows implements RowFile {
  readonly #holes: HoleList;
  readonly #reader: BlockReader;
  readonly #block = new ByteWriter();
  #image = new ByteWriter();

  constructor(
    private readonly data: DataFile,
    private readonly codec: RowCodec,
    space: FreeSpace,
  ) {
    this.#holes = new HoleList(data, space);
    this.#reader = new BlockReader(data);
  }

  scan(decode: RowDecoder, end: number): StoreCursor {
    return new BlockCursor(new BlockReader(this.data), decode, end);
  }

  reader(decode: RowDecoder): (position: number) => Row | undefined {
    const reader = new BlockReader(this.data);
    return (position) => reader.read(position, decode);
  }

  insert(row: Row, atEnd: boolean): number {
    return this.#store(row, undefined, atEnd);
  }

  update(position: number, row: Row): void {
    const [first, ...parts] = this.#blocksOf(position);
    this.#store(row, first, false);
    for (const { offset, size } of parts) this.#holes.add(offset, size);
  }

  delete(position: number): void {
    for (const { offset, size } of this.#blocksOf(position)) this.#holes.add(offset, size);
  }

  tidy(): void {
    this.#holes.merge();
  }

  *survey(): Iterable<Extent> {
    const reader = new BlockReader(this.data);
    for (let offset = FIRST_ROW; offset < this.data.size; ) {
      const extent = this.#extentAt(reader, offset) ?? this.#damageAt(reader, offset);
      yield extent;
      offset += extent.size;
    }
  }

  release(offset: number, size: number): void {
    for (let at = offset, rest = size; rest > 0; ) {
      const piece = rest <= GREATEST_BLOCK ? rest : Math.min(GREATEST_BLOCK, rest - LEAST_BLOCK);
      this.#holes.add(at, piece);
      at += piece;
      rest -= piece;
    }
  }

  nextFree(offset: number): number {
    return this.#holes.at(offset).next;
  }

  #blocksOf(position: number): Block[] {
    this.#reader.visit(position);
    return [{ offset: position, size: this.#reader.size }, ...this.#reader.parts(position)];
  }

  #store(row: Row, first: Block | undefined, atEnd: boolean): number {
    const image = this.#image;
    image.length = 0;
    this.codec.write(row, image);
    const end = this.data.size;
    const { blocks, room, spare } = this.#allot(image.length, first, atEnd);
    image.reserve(room - image.length);
    image.bytes.fill(0, image.length, room);
    const position = blocks[0].offset;
    const checksum = rowChecksum(image.bytes, 0, room, position);
    const firstIsNew = position >= end;
    let from = 0;
    for (let place = 0; place < blocks.length; place++) {
      if (place > 0 || firstIsNew) this.#writeBlock(blocks, place, from, checksum);
      from += blocks[place].size - dataOffset(place, blocks.length);
    }
    if (!firstIsNew) this.#writeBlock(blocks, 0, 0, checksum);
    if (spare) this.#holes.add(spare.offset, spare.size);
    if (room > GREATEST_BLOCK) this.#image = new ByteWriter();
    return position;
  }

  /** Blocks for an image, how much data they hold together, and what is left over of the last. */
  #allot(length: number, first: Block | undefined, atEnd: boolean): { blocks: Block[]; room: number; spare?: Block } {
    const blocks: Block[] = [];
    for (let room = 0, end = this.data.size; ; ) {
      const overhead = dataOffset(blocks.length, 1);
      const needed = blockFor(overhead + length - room);
      let block = (blocks.length === 0 && first) || (atEnd ? undefined : this.#holes.take());
      if (!block) {
        block = { offset: end, size: Math.min(needed, GREATEST_BLOCK) };
        end += block.size;
      }
      if (block.size >= needed) {
        const size = block.size - needed < LEAST_BLOCK ? block.size : needed;
        blocks.push({ offset: block.offset, size });
        const spare = size < block.size ? { offset: block.offset + size, size: block.size - size } : undefined;
        return { blocks, room: room + size - overhead, spare };
      }
      room += block.size - dataOffset(blocks.length, 2);
      blocks.push(block);
    }
  }

  #writeBlock(blocks: readonly Block[], place: number, from: number, checksum: number): void {
    const { offset, size } = blocks[place];
    const start = dataOffset(place, blocks.length);
    this.#block.reserve(size);
    const { bytes } = this.#block;
    if (place > 0) writeHeader(bytes, PART, blocks[place]);
    else writeHeader(bytes, blocks.length > 1 ? FIRST : WHOLE, blocks[place], checksum);
    if (blocks.length > 1) writeUint48(bytes, NEXT, blocks[place + 1]?.offset ?? NOWHERE);
    copyBytes(this.#image.bytes, from, from + size - start, bytes, start);
    this.data.write(bytes, size, offset);
  }

  /** What starts at an offset, if it can be trusted. */
  #extentAt(reader: BlockReader, offset: number): Extent | undefined {
    if (offset + LEAST_BLOCK > this.data.size || !reader.visit(offset)) return undefined;
    const { kind, size } = reader;
    if (offset + size > this.data.size) return undefined;
    if (kind === PART || kind === HOLE) {
      return reader.isSound(offset) ? { kind: kind === PART ? 'part' : 'free', offset, size } : undefined;
    }
    try {
      const parts = reader.verifiedParts(offset);
      return parts && { kind: 'row', offset, size, parts: parts.map((part) => part.offset) };
    } catch (error) {
      if (isDamage(error)) return undefined;
      throw error;
    }
  }

  #damageAt(reader: BlockReader, offset: number): Extent {
    let end = offset + LEAST_BLOCK;
    while (end < this.data.size && !this.#extentAt(reader, end)) end += UNIT;
    return { kind: 'damaged', offset, size: Math.min(end, this.data.size) - offset };
  }
}

/** Where the data begins in one of a row's blocks. */
function dataOffset(place: number, count: number): number {
  return place > 0 || count > 1 ? PART_DATA : WHOLE_DATA;
}
