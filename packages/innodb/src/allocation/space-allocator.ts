/**
 * Hands out a tablespace's room: whole extents, and single "fragment" pages from extents that several owners share.
 * Every method changes several pages, and must be called within `atomically`.
 */

import type { Space } from '../buffer/space.ts';
import { addressOf, FORMAT_VERSION, PAGE_BODY, PageType } from '../tablespace/file-page.ts';
import { Extent, ExtentState } from './extent.ts';
import { FileList } from './file-list.ts';
import { SpaceHeader, spaceFlags } from './space-header.ts';

/** A page of descriptors, and the page after it, which is set aside for a change buffer's bitmap. */
const PAGES_FOR_BOOKKEEPING = 2;

export class SpaceAllocator {
  readonly inodePages: FileList;
  private readonly freeExtents: FileList;
  private readonly openFragments: FileList;
  private readonly fullFragments: FileList;

  constructor(readonly space: Space) {
    this.inodePages = new FileList(space, SpaceHeader.inodePages);
    this.freeExtents = new FileList(space, SpaceHeader.freeExtents);
    this.openFragments = new FileList(space, SpaceHeader.openFragmentExtents);
    this.fullFragments = new FileList(space, SpaceHeader.fullFragmentExtents);
  }

  /** Writes page 0 of a new tablespace. */
  format(): void {
    const { space } = this;
    space.createPage(0, PageType.spaceHeader);
    space.write32(SpaceHeader.version, FORMAT_VERSION);
    space.write32(SpaceHeader.id, space.file.id);
    space.write32(SpaceHeader.flags, spaceFlags(space.file.format));
    space.write32(SpaceHeader.nextSegmentId, 1);
    const fullInodePages = new FileList(space, SpaceHeader.fullInodePages);
    for (const list of [this.freeExtents, this.openFragments, this.fullFragments, this.inodePages, fullInodePages]) {
      list.initialize();
    }
    this.describeNextExtent();
    this.addInodePage();
  }

  /** Returns its number. */
  addInodePage(): number {
    const { pageNumber } = this.space.createPage(this.takeFragment(), PageType.inodes);
    this.inodePages.append(addressOf(pageNumber, PAGE_BODY));
    return pageNumber;
  }

  takeFragment(): number {
    const node = this.openFragments.first;
    const extent = node === undefined ? this.takeExtent() : Extent.atNode(this.space, node);
    if (node === undefined) this.openForFragments(extent);
    const pageNumber = this.takePageOf(extent);
    this.countFragments(1);
    if (extent.used === extent.pages) {
      this.openFragments.remove(extent.node);
      this.fullFragments.append(extent.node);
      extent.assign(ExtentState.fullFragments);
      this.countFragments(-extent.pages);
    }
    return pageNumber;
  }

  releaseFragment(pageNumber: number): void {
    const extent = Extent.holding(this.space, pageNumber);
    if (extent.state === ExtentState.fullFragments) {
      this.fullFragments.remove(extent.node);
      this.openForFragments(extent);
      this.countFragments(extent.pages);
    }
    extent.releasePage(pageNumber);
    this.countFragments(-1);
    if (extent.used > 0) return;
    this.openFragments.remove(extent.node);
    this.releaseExtent(extent);
  }

  /** An extent that is on no list, with all of its pages free. */
  takeExtent(): Extent {
    let node = this.freeExtents.first;
    for (; node === undefined; node = this.freeExtents.first) this.describeNextExtent();
    this.freeExtents.remove(node);
    return Extent.atNode(this.space, node);
  }

  /** Takes back an extent that is on no list. */
  releaseExtent(extent: Extent): void {
    extent.freeAll();
    extent.assign(ExtentState.free);
    this.freeExtents.append(extent.node);
  }

  /** Takes a page of an extent, and sees that the file has room for it. */
  takePageOf(extent: Extent): number {
    const { space } = this;
    const pageNumber = extent.takePage();
    if (pageNumber >= space.read32(SpaceHeader.size)) space.write32(SpaceHeader.size, pageNumber + 1);
    try {
      space.file.reserve(pageNumber + 1);
    } catch (error) {
      if (!space.mini.undoing) throw error;
    }
    return pageNumber;
  }

  private describeNextExtent(): void {
    const { space } = this;
    const firstPage = space.read32(SpaceHeader.freeLimit);
    const extent = Extent.holding(space, firstPage);
    space.write32(SpaceHeader.freeLimit, firstPage + extent.pages);
    if (firstPage % space.pageSize !== 0) {
      this.releaseExtent(extent);
      return;
    }
    if (firstPage > 0) space.createPage(firstPage, PageType.extentDescriptors);
    extent.freeAll();
    for (let page = 0; page < PAGES_FOR_BOOKKEEPING; page++) this.takePageOf(extent);
    this.openForFragments(extent);
    this.countFragments(PAGES_FOR_BOOKKEEPING);
  }

  private openForFragments(extent: Extent): void {
    extent.assign(ExtentState.openFragments);
    this.openFragments.append(extent.node);
  }

  private countFragments(change: number): void {
    this.space.write32(SpaceHeader.fragmentsUsed, this.space.read32(SpaceHeader.fragmentsUsed) + change);
  }
}
