/**
 * What every page of a tablespace has, whatever it holds. All numbers are big-endian.
 *
 *     0         4       8         12     16    24     26       34      38        size - 8   size - 4
 *     checksum  number  previous  next   LSN   type   (zeros)  space   body ...  checksum   low half of LSN
 */
import { crc32c, readUint16, readUint32, readUint48, writeUint32, writeUint48 } from '@handlerton/core/parts';

const CHECKSUM = 0;
export const PAGE_NUMBER = 4;
export const PREVIOUS_PAGE = 8;
export const NEXT_PAGE = 12;
/** The low six bytes of the field's eight. */
const LSN = 18;
export const PAGE_TYPE = 24;
const UNCHECKED = 26;
export const SPACE_ID = 34;
export const PAGE_BODY = 38;
export const TRAILER_SIZE = 8;

export const NO_PAGE = 0xffffffff;

/** The version of every file format of this engine. */
export const FORMAT_VERSION = 1;

/** The id that MySQL gives its first undo tablespace. */
export const SYSTEM_SPACE_ID = 0xffffffef;

export const PageType = {
  undo: 2,
  inodes: 3,
  system: 7,
  spaceHeader: 8,
  extentDescriptors: 9,
  overflow: 10,
  encrypted: 15,
  definition: 18,
  index: 17855,
  /** An undo page that has held a record of an encrypted table. It is stored encrypted. */
  secretUndo: 0x4002,
} as const;

export const pageTypeOf = (page: Uint8Array): number => readUint16(page, PAGE_TYPE);
export const previousPageOf = (page: Uint8Array): number => readUint32(page, PREVIOUS_PAGE);
export const nextPageOf = (page: Uint8Array): number => readUint32(page, NEXT_PAGE);
export const lsnOf = (page: Uint8Array): number => readUint48(page, LSN);

/** Makes `page` a blank page with no neighbours. */
export function clearPage(page: Uint8Array, spaceId: number, pageNumber: number): void {
  page.fill(0);
  writeUint32(page, PAGE_NUMBER, pageNumber);
  writeUint32(page, PREVIOUS_PAGE, NO_PAGE);
  writeUint32(page, NEXT_PAGE, NO_PAGE);
  writeUint32(page, SPACE_ID, spaceId);
}

/** Stamps a page with its LSN and checksums, ready to be written. */
export function sealPage(page: Uint8Array, lsn: number): void {
  writeUint48(page, LSN, lsn);
  writeUint32(page, page.length - 4, lsn % 2 ** 32);
  const checksum = checksumOf(page);
  writeUint32(page, CHECKSUM, checksum);
  writeUint32(page, page.length - TRAILER_SIZE, checksum);
}

/** Whether a page is as it was when it was sealed. */
export function isIntact(page: Uint8Array): boolean {
  const checksum = readUint32(page, CHECKSUM);
  return (
    checksum === readUint32(page, page.length - TRAILER_SIZE) &&
    readUint32(page, page.length - 4) === lsnOf(page) % 2 ** 32 &&
    checksum === checksumOf(page)
  );
}

function checksumOf(page: Uint8Array): number {
  return (crc32c(page, PAGE_NUMBER, UNCHECKED) ^ crc32c(page, PAGE_BODY, page.length - TRAILER_SIZE)) >>> 0;
}

/** A place in a tablespace, stored as a page number in four bytes and an offset in two. */
export type Address = number;

const PAGE_UNIT = 0x10000;
export const NO_ADDRESS: Address = NO_PAGE * PAGE_UNIT;
export const addressOf = (pageNumber: number, offset: number): Address => pageNumber * PAGE_UNIT + offset;
export const pageAt = (address: Address): number => Math.floor(address / PAGE_UNIT);
export const offsetAt = (address: Address): number => address & 0xffff;
