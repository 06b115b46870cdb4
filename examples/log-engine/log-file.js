// A file of records. It opens with its format version (1 byte), and a record is: length (4) | checksum (4) | bytes.
import { crc32c, folderOf, newerFormat, readUint32, writeUint32 } from '@handlerton/core/parts';

const VERSION = 1;
const HEADER = 8;

/** Replaces the file, in one step, by one with these records. */
export function writeLog(vfs, path, records) {
  const file = vfs.open(`${path}.new`, { create: true });
  file.truncate(0);
  file.write(Uint8Array.of(VERSION), 0);
  for (const record of records) append(file, record);
  file.syncNow();
  file.close();
  vfs.rename(`${path}.new`, path);
  vfs.syncFolder(folderOf(path));
}

export function append(file, record) {
  const bytes = new Uint8Array(HEADER + record.length);
  writeUint32(bytes, 0, record.length);
  writeUint32(bytes, 4, crc32c(record, 0, record.length));
  bytes.set(record, HEADER);
  file.write(bytes, file.size());
}

/** The records, up to the first that a crash has torn. */
export function* readLog(vfs, path) {
  const file = vfs.open(path);
  const bytes = new Uint8Array(file.size());
  file.read(bytes, 0);
  file.close();
  if (bytes[0] > VERSION) throw newerFormat(path, bytes[0], VERSION);
  for (let start = 1 + HEADER; start < bytes.length; ) {
    const end = start + readUint32(bytes, start - HEADER);
    if (end === start || end > bytes.length || crc32c(bytes, start, end) !== readUint32(bytes, start - 4)) return;
    yield bytes.subarray(start, end);
    start = end + HEADER;
  }
}
