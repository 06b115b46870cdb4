/**
 * A run of pages, 1 MB or at least 64. Its descriptor is on the nearest page before it whose number is a multiple of
 * the page size.
 *
 *     0 segment id  8 list node  20 state  24 two bits for each page, of which the lower says that it is free
 */
import { corruptFile } from '@handlerton/core/parts';
import type { Space } from '../buffer/space.ts';
import { type Address, addressOf, offsetAt, pageAt } from '../tablespace/file-page.ts';
import { SpaceHeader } from './space-header.ts';

/** The low half of eight bytes. */
const SEGMENT_ID = 4;
const NODE = 8;
const STATE = 20;
const BITMAP = 24;

export const ExtentState = { free: 1, openFragments: 2, fullFragments: 3, segment: 4 } as const;

export const pagesPerExtent = (pageSize: number): number => Math.max(64, 2 ** 20 / pageSize);
const descriptorSize = (pageSize: number): number => BITMAP + pagesPerExtent(pageSize) / 4;

/** The first offset of page 0 that allocation does not use. */
export function endOfDescriptors(pageSize: number): number {
  return SpaceHeader.end + (pageSize / pagesPerExtent(pageSize)) * descriptorSize(pageSize);
}

export class Extent {
  readonly pages: number;
  private readonly address: Address;

  private constructor(
    private readonly space: Space,
    private readonly firstPage: number,
  ) {
    const { pageSize } = space;
    this.pages = pagesPerExtent(pageSize);
    const within = firstPage % pageSize;
    this.address = addressOf(firstPage - within, SpaceHeader.end + (within / this.pages) * descriptorSize(pageSize));
  }

  static holding(space: Space, pageNumber: number): Extent {
    return new Extent(space, pageNumber - (pageNumber % pagesPerExtent(space.pageSize)));
  }

  static atNode(space: Space, node: Address): Extent {
    const index = (offsetAt(node) - NODE - SpaceHeader.end) / descriptorSize(space.pageSize);
    return new Extent(space, pageAt(node) + index * pagesPerExtent(space.pageSize));
  }

  get node(): Address {
    return this.address + NODE;
  }

  get state(): number {
    return this.space.read32(this.address + STATE);
  }

  get used(): number {
    const { bytes } = this.space.page(pageAt(this.address));
    let used = 0;
    for (let page = 0; page < this.pages; page++) if (!this.isFree(bytes, page)) used++;
    return used;
  }

  assign(state: number, segmentId = 0): void {
    this.space.write32(this.address + SEGMENT_ID, segmentId);
    this.space.write32(this.address + STATE, state);
  }

  freeAll(): void {
    const frame = this.space.page(pageAt(this.address));
    const start = offsetAt(this.address) + BITMAP;
    this.space.mini.change(frame).fill(0xff, start, start + this.pages / 4);
    this.space.mini.logBytes(frame, start, start + this.pages / 4);
  }

  /** Marks its lowest free page as used, and returns that page's number. */
  takePage(): number {
    const { bytes } = this.space.page(pageAt(this.address));
    let page = 0;
    while (!this.isFree(bytes, page)) page++;
    this.flip(page);
    return this.firstPage + page;
  }

  holdsFree(pageNumber: number): boolean {
    return this.isFree(this.space.page(pageAt(this.address)).bytes, pageNumber - this.firstPage);
  }

  releasePage(pageNumber: number): void {
    const page = pageNumber - this.firstPage;
    if (this.holdsFree(pageNumber)) {
      throw corruptFile(this.space.file.path, `page ${pageNumber} is in use but marked as free`);
    }
    this.flip(page);
  }

  private isFree(bytes: Uint8Array, page: number): boolean {
    return (bytes[this.byteOf(page)] & bitOf(page)) !== 0;
  }

  private flip(page: number): void {
    const frame = this.space.page(pageAt(this.address));
    const offset = this.byteOf(page);
    this.space.mini.write8(frame, offset, frame.bytes[offset] ^ bitOf(page));
  }

  private byteOf(page: number): number {
    return offsetAt(this.address) + BITMAP + (page >> 2);
  }
}

function bitOf(page: number): number {
  return 1 << ((page & 3) * 2);
}
