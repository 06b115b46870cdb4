/**
 * MySQL's binlog format, version 4. A file is four magic bytes and then events. Numbers are little-endian.
 *
 *     0 seconds (4)   4 type (1)   5 server id (4)   9 size (4)   13 where it ends in its file (4)   17 flags (2)
 *     19 body ...   CRC-32 of all that comes before (4)
 */
import { checksumOf } from '../adapters/checksum.ts';

export const MAGIC: Uint8Array = Uint8Array.of(0xfe, 0x62, 0x69, 0x6e);
export const FIRST_EVENT = 4;

export const TYPE_AT = 4;
export const SERVER_ID_AT = 5;
export const SIZE_AT = 9;
export const END_AT = 13;
export const FLAGS_AT = 17;
export const HEADER_BYTES = 19;
export const CHECKSUM_BYTES = 4;

export const EventFlag = {
  /** On a file's first event, until the file is closed. The checksum is that of the event without it. */
  inUse: 0x01,
  /** The event's database is not to be made the current one. */
  suppressUse: 0x08,
  /** Made up by the source for a replica, and in no file. */
  artificial: 0x20,
  /** A reader that does not know the type may pass over it. */
  ignorable: 0x80,
} as const;

/** By the names that SHOW BINLOG EVENTS gives. Those from 160 on are MariaDB's. */
export const EventType = {
  Query: 2,
  Stop: 3,
  Rotate: 4,
  Intvar: 5,
  Append_block: 9,
  RAND: 13,
  'User var': 14,
  Format_desc: 15,
  Xid: 16,
  Begin_load_query: 17,
  Execute_load_query: 18,
  Table_map: 19,
  Write_rows_v1: 23,
  Update_rows_v1: 24,
  Delete_rows_v1: 25,
  Incident: 26,
  Heartbeat: 27,
  Rows_query: 29,
  Write_rows: 30,
  Update_rows: 31,
  Delete_rows: 32,
  Gtid: 33,
  Anonymous_Gtid: 34,
  Previous_gtids: 35,
  XA_prepare: 38,
  Update_rows_partial: 39,
  Transaction_payload: 40,
  Annotate_rows: 160,
  Binlog_checkpoint: 161,
  MariaDB_Gtid: 162,
  Gtid_list: 163,
  Start_encryption: 164,
  Query_compressed: 165,
  Write_rows_compressed_v1: 166,
  Update_rows_compressed_v1: 167,
  Delete_rows_compressed_v1: 168,
} as const;

const NAMES = new Map<number, string>(Object.entries(EventType).map(([name, type]) => [type, name]));

export function eventName(type: number): string {
  return NAMES.get(type) ?? `Unknown_${type}`;
}

export function uint32At(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

export function setUint32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >> 8;
  bytes[at + 2] = value >> 16;
  bytes[at + 3] = value >> 24;
}

/** Gives the event that starts at `start` its place in a file, and so its checksum. */
export function seal(bytes: Uint8Array, start: number, endInFile: number): void {
  const checksumAt = start + uint32At(bytes, start + SIZE_AT) - CHECKSUM_BYTES;
  setUint32(bytes, start + END_AT, endInFile);
  setUint32(bytes, checksumAt, checksumOf(bytes, start, checksumAt));
}

export function checksumHolds(event: Uint8Array): boolean {
  const checksumAt = event.length - CHECKSUM_BYTES;
  const flagged = event[TYPE_AT] === EventType.Format_desc && event[FLAGS_AT] & EventFlag.inUse;
  const summed = flagged ? event.with(FLAGS_AT, event[FLAGS_AT] & ~EventFlag.inUse) : event;
  return checksumAt >= HEADER_BYTES && checksumOf(summed, 0, checksumAt) === uint32At(event, checksumAt);
}
