/**
 * Page 0 of a tablespace. Its "next page" field holds the format version.
 *
 *     38 space id  46 size  50 free limit  54 flags  58 fragment pages in use
 *     62 free extents  78 fragment extents with room  94 full fragment extents  110 next segment id
 *     118 (list of full inode pages, unused)  134 inode pages  150 extent descriptors ...  then the owner's fields
 */

import type { VfsFile } from '@handlerton/core';
import { readUint32 } from '@handlerton/core/parts';
import { identifyCompressed, SECTOR } from '../compression/page-directory.ts';
import { NEXT_PAGE, PAGE_NUMBER, PageType, pageTypeOf, SPACE_ID } from '../tablespace/file-page.ts';
import type { SpaceFormat } from '../tablespace/tablespace.ts';

export const SpaceHeader = {
  version: NEXT_PAGE as number,
  id: 38,
  size: 46,
  freeLimit: 50,
  flags: 54,
  fragmentsUsed: 58,
  freeExtents: 62,
  openFragmentExtents: 78,
  fullFragmentExtents: 94,
  /** The low half of eight bytes. */
  nextSegmentId: 114,
  fullInodePages: 118,
  inodePages: 134,
  end: 150,
} as const;

/** Two flags that say that long values may be wholly off the page. */
const DYNAMIC_ROWS = 0x21;
const TEMPORARY = 0x1000;
const ENCRYPTED = 0x2000;
const PAGE_SIZE_SHIFT = 6;
/** The flags leave this size out. */
const USUAL_PAGE_SIZE = 16384;

export function spaceFlags({ pageSize, temporary, encrypted }: SpaceFormat): number {
  const sizeCode = pageSize === USUAL_PAGE_SIZE ? 0 : Math.log2(pageSize / 512);
  return DYNAMIC_ROWS | (sizeCode << PAGE_SIZE_SHIFT) | (temporary ? TEMPORARY : 0) | (encrypted ? ENCRYPTED : 0);
}

/** What the start of a tablespace says of it. */
export interface SpaceIdentity extends SpaceFormat {
  readonly version: number;
}

/** Reads fields that never change, so it serves for a page that is torn. Undefined if this is no tablespace. */
export function identify(file: Pick<VfsFile, 'read'>): SpaceIdentity | undefined {
  const start = new Uint8Array(SECTOR);
  file.read(start, 0);
  const compressed = identifyCompressed(start);
  if (compressed) return { ...compressed, compressed: true };
  const id = readUint32(start, SpaceHeader.id);
  if (pageTypeOf(start) !== PageType.spaceHeader || readUint32(start, PAGE_NUMBER) !== 0) return undefined;
  if (readUint32(start, SPACE_ID) !== id) return undefined;
  const flags = readUint32(start, SpaceHeader.flags);
  const sizeCode = (flags >> PAGE_SIZE_SHIFT) & 0xf;
  return {
    id,
    version: readUint32(start, SpaceHeader.version),
    pageSize: sizeCode === 0 ? USUAL_PAGE_SIZE : 512 << sizeCode,
    temporary: (flags & TEMPORARY) !== 0,
    encrypted: (flags & ENCRYPTED) !== 0,
    compressed: false,
  };
}
