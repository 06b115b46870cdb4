/**
 * The pages of one owner, such as the leaves of an index. A segment takes its first pages singly, so that a small
 * table makes a small file, and then whole extents, so that a large one lies in order. An inode describes it:
 *
 *     0 segment id  8 pages used in open extents  12 (free extents, unused)  28 open extents  44 full extents
 *     60 magic  64 the numbers of its fragment pages, half as many as an extent has pages
 *
 * A page of inodes has a list node at 38 and inodes from 50 on. Changes must be made within `atomically`.
 */
import { corruptFile } from '@handlerton/core/parts';
import type { Space } from '../buffer/space.ts';
import { type Address, addressOf, NO_PAGE, offsetAt, pageAt, TRAILER_SIZE } from '../tablespace/file-page.ts';
import { Extent, ExtentState, pagesPerExtent } from './extent.ts';
import { FileList } from './file-list.ts';
import type { SpaceAllocator } from './space-allocator.ts';
import { SpaceHeader } from './space-header.ts';

const Inode = { id: 4, usedInOpen: 8, free: 12, open: 28, full: 44, magic: 60, fragments: 64 } as const;
const MAGIC = 97937874;

const FIRST_INODE = 50;

const inodeSize = (pageSize: number): number => Inode.fragments + 2 * pagesPerExtent(pageSize);

export class Segment {
  private readonly space: Space;
  private readonly open: FileList;
  private readonly full: FileList;

  constructor(
    private readonly allocator: SpaceAllocator,
    readonly inode: Address,
  ) {
    this.space = allocator.space;
    this.open = new FileList(this.space, inode + Inode.open);
    this.full = new FileList(this.space, inode + Inode.full);
  }

  static create(allocator: SpaceAllocator): Segment {
    const { space } = allocator;
    const inode = unusedInode(allocator);
    const segment = new Segment(allocator, inode);
    const id = space.read32(SpaceHeader.nextSegmentId);
    space.write32(SpaceHeader.nextSegmentId, id + 1);
    space.write32(inode + Inode.id, id);
    space.write32(inode + Inode.usedInOpen, 0);
    space.write32(inode + Inode.magic, MAGIC);
    for (const list of [new FileList(space, inode + Inode.free), segment.open, segment.full]) list.initialize();
    const frame = space.page(pageAt(inode));
    const [start, end] = [offsetAt(inode) + Inode.fragments, offsetAt(inode) + inodeSize(space.pageSize)];
    space.mini.change(frame).fill(0xff, start, end);
    space.mini.logBytes(frame, start, end);
    return segment;
  }

  /** How many pages it uses. */
  get pages(): number {
    const inExtents = this.full.length * pagesPerExtent(this.space.pageSize);
    const fragments = this.fragmentSlots().filter((slot) => this.space.read32(slot) !== NO_PAGE);
    return inExtents + this.space.read32(this.inode + Inode.usedInOpen) + fragments.length;
  }

  takePage(): number {
    const node = this.open.first;
    if (node !== undefined) return this.takePageOf(Extent.atNode(this.space, node));
    const slot = this.full.length === 0 ? this.slotHolding(NO_PAGE) : undefined;
    if (slot !== undefined) {
      const pageNumber = this.allocator.takeFragment();
      this.space.write32(slot, pageNumber);
      return pageNumber;
    }
    const extent = this.allocator.takeExtent();
    extent.assign(ExtentState.segment, this.space.read32(this.inode + Inode.id));
    this.open.append(extent.node);
    return this.takePageOf(extent);
  }

  releasePage(pageNumber: number): void {
    const extent = Extent.holding(this.space, pageNumber);
    if (extent.state !== ExtentState.segment) {
      const slot = this.slotHolding(pageNumber);
      if (slot === undefined) throw corruptFile(this.space.file.path, `page ${pageNumber} is not in its segment`);
      this.releaseFragment(slot);
      return;
    }
    if (extent.used === extent.pages) {
      this.full.remove(extent.node);
      this.open.append(extent.node);
      this.countUsed(extent.pages);
    }
    extent.releasePage(pageNumber);
    this.countUsed(-1);
    if (extent.used > 0) return;
    this.open.remove(extent.node);
    this.allocator.releaseExtent(extent);
  }

  /** One step of dropping the segment, which may be too large for one mini-transaction. False if none was left. */
  releaseExtent(): boolean {
    const list = this.full.length > 0 ? this.full : this.open;
    const node = list.first;
    if (node === undefined) return false;
    list.remove(node);
    this.allocator.releaseExtent(Extent.atNode(this.space, node));
    return true;
  }

  /** The last step: gives back the fragment pages and the inode. */
  drop(): void {
    for (const slot of this.fragmentSlots()) if (this.space.read32(slot) !== NO_PAGE) this.releaseFragment(slot);
    this.space.write32(this.inode + Inode.id, 0);
  }

  private takePageOf(extent: Extent): number {
    const pageNumber = this.allocator.takePageOf(extent);
    this.countUsed(1);
    if (extent.used === extent.pages) {
      this.open.remove(extent.node);
      this.full.append(extent.node);
      this.countUsed(-extent.pages);
    }
    return pageNumber;
  }

  private releaseFragment(slot: Address): void {
    this.allocator.releaseFragment(this.space.read32(slot));
    this.space.write32(slot, NO_PAGE);
  }

  private fragmentSlots(): Address[] {
    const slots: Address[] = [];
    const end = this.inode + inodeSize(this.space.pageSize);
    for (let slot = this.inode + Inode.fragments; slot < end; slot += 4) slots.push(slot);
    return slots;
  }

  private slotHolding(pageNumber: number): Address | undefined {
    return this.fragmentSlots().find((slot) => this.space.read32(slot) === pageNumber);
  }

  private countUsed(change: number): void {
    const address = this.inode + Inode.usedInOpen;
    this.space.write32(address, this.space.read32(address) + change);
  }
}

function unusedInode(allocator: SpaceAllocator): Address {
  const { space, inodePages } = allocator;
  const size = inodeSize(space.pageSize);
  for (let node = inodePages.first; node !== undefined; node = inodePages.after(node)) {
    for (let offset = FIRST_INODE; offset + size <= space.pageSize - TRAILER_SIZE; offset += size) {
      const inode = addressOf(pageAt(node), offset);
      if (space.read32(inode + Inode.id) === 0) return inode;
    }
  }
  return addressOf(allocator.addInodePage(), FIRST_INODE);
}
