/**
 * A field whose value is too long for its record. The record keeps a prefix, which is empty in the DYNAMIC format and
 * 768 bytes in COMPACT, and then a pointer to a chain of overflow pages.
 *
 *     0 space id   4 first page   8 offset of that page's header   12 length of what is off the page (8)
 */
import type { TableDefinition } from '@handlerton/core';
import { copyBytes, readUint32, writeUint32 } from '@handlerton/core/parts';
import type { Space } from '../buffer/space.ts';
import { readChain } from '../page/overflow-page.ts';
import { PAGE_BODY, PageType } from '../tablespace/file-page.ts';
import type { ExternalReader } from './row-decoder.ts';
import type { Tuple } from './tuple.ts';

export const POINTER_SIZE = 20;
const Pointer = { space: 0, page: 4, offset: 8, lengthHigh: 12, length: 16 } as const;
const COMPACT_PREFIX = 768;

/** How many bytes of a long value stay in the record. REDUNDANT tables are stored as COMPACT ones. */
export function localPrefixOf({ options }: TableDefinition): number {
  const format = options.row_format?.toUpperCase();
  return format === 'COMPACT' || format === 'REDUNDANT' ? COMPACT_PREFIX : 0;
}

/** A field no longer than this stays in its record, since too little would be gained. */
export function longestLocalField(localPrefix: number): number {
  return localPrefix === 0 ? 2 * POINTER_SIZE : localPrefix + POINTER_SIZE;
}

/** Replaces all of a field but its prefix by a pointer to the chain that now holds it. */
export function pointOffPage(
  record: Tuple,
  field: number,
  localPrefix: number,
  spaceId: number,
  firstPage: number,
): void {
  const pointer = record.starts[field] + localPrefix;
  writeUint32(record.bytes, pointer + Pointer.space, spaceId);
  writeUint32(record.bytes, pointer + Pointer.page, firstPage);
  writeUint32(record.bytes, pointer + Pointer.offset, PAGE_BODY);
  writeUint32(record.bytes, pointer + Pointer.lengthHigh, 0);
  writeUint32(record.bytes, pointer + Pointer.length, record.lengths[field] - localPrefix);
  record.shorten(field, localPrefix + POINTER_SIZE);
  record.external.push(field);
}

export function firstPageOf(record: Tuple, field: number): number {
  return readUint32(record.bytes, record.starts[field] + record.lengths[field] - POINTER_SIZE + Pointer.page);
}

export function externalReader(space: Space): ExternalReader {
  return (field, bytes, start, length) => {
    const prefix = length - POINTER_SIZE;
    const value = new Uint8Array(prefix + readUint32(bytes, start + prefix + Pointer.length));
    copyBytes(bytes, start, start + prefix, value, 0);
    readChain(space, readUint32(bytes, start + prefix + Pointer.page), PageType.overflow, value, prefix);
    return field.type.kind === 'binary' ? value : field.codec.read(value, 0, value.length);
  };
}
