/**
 * The first sector of a `.MYI` file, which a disk writes whole or not at all.
 *
 *     0  magic (4)         4  format version (4)    8  checksum of the rest (4)    12 open mark (1)
 *     16 rows (6)          22 size of the data file (6)    28 first hole (6)       34 bytes in holes (6)
 *     40 pages (4)         44 first free page (4)          48 AUTO_INCREMENT counter (12)
 *     64 the root page of each index (4 each), or zero while it is empty
 *
 * While the open mark is set, only the counter can be believed.
 */
import { type Integer, toInteger, type VfsFile } from '@handlerton/core';
import { crc32c, newerFormat, readUint32, readUint48, writeUint32, writeUint48 } from '@handlerton/core/parts';
import { FIRST_ROW, NOWHERE } from '../rows/data-file.ts';

const MAGIC = 0x484d_5949;
const FORMAT_VERSION = 1;
const STATE_BYTES = 512;

const VERSION = 4;
const CHECKSUM = 8;
const OPEN_MARK = 12;
const ROWS = 16;
const DATA_BYTES = 22;
const FIRST_FREE = 28;
const FREE_BYTES = 34;
const PAGES = 40;
const FIRST_FREE_PAGE = 44;
const COUNTER_HIGH = 48;
const COUNTER_LOW = 54;
const ROOTS = 64;

const MAX_INDEXES: number = (STATE_BYTES - ROOTS) / 4;
export const NO_PAGE = 0;

export class TableState {
  /** The files have changed since they were last known to agree. */
  isOpen = false;
  rows = 0;
  dataBytes: number = FIRST_ROW;
  firstFree: number = NOWHERE;
  freeBytes = 0;
  pages = 1;
  firstFreePage: number = NO_PAGE;
  autoIncrement: Integer = 1;
  roots: number[] = new Array<number>(MAX_INDEXES).fill(NO_PAGE);

  /** Returns false if the file holds no state. */
  read(file: VfsFile, path: string): boolean {
    const bytes = new Uint8Array(STATE_BYTES);
    if (file.read(bytes, 0) < STATE_BYTES || readUint32(bytes, 0) !== MAGIC) return false;
    const version = readUint32(bytes, VERSION);
    if (version > FORMAT_VERSION) throw newerFormat(path, version, FORMAT_VERSION);
    if (readUint32(bytes, CHECKSUM) !== crc32c(bytes, OPEN_MARK, STATE_BYTES)) return false;
    this.isOpen = bytes[OPEN_MARK] !== 0;
    this.rows = readUint48(bytes, ROWS);
    this.dataBytes = readUint48(bytes, DATA_BYTES);
    this.firstFree = readUint48(bytes, FIRST_FREE);
    this.freeBytes = readUint48(bytes, FREE_BYTES);
    this.pages = readUint32(bytes, PAGES);
    this.firstFreePage = readUint32(bytes, FIRST_FREE_PAGE);
    const high = BigInt(readUint48(bytes, COUNTER_HIGH));
    this.autoIncrement = toInteger((high << 48n) + BigInt(readUint48(bytes, COUNTER_LOW)));
    this.roots = this.roots.map((_, index) => readUint32(bytes, ROOTS + 4 * index));
    return true;
  }

  write(file: VfsFile): void {
    const bytes = new Uint8Array(STATE_BYTES);
    const counter = BigInt(this.autoIncrement);
    writeUint32(bytes, 0, MAGIC);
    writeUint32(bytes, VERSION, FORMAT_VERSION);
    bytes[OPEN_MARK] = Number(this.isOpen);
    writeUint48(bytes, ROWS, this.rows);
    writeUint48(bytes, DATA_BYTES, this.dataBytes);
    writeUint48(bytes, FIRST_FREE, this.firstFree);
    writeUint48(bytes, FREE_BYTES, this.freeBytes);
    writeUint32(bytes, PAGES, this.pages);
    writeUint32(bytes, FIRST_FREE_PAGE, this.firstFreePage);
    writeUint48(bytes, COUNTER_HIGH, Number(BigInt.asUintN(48, counter >> 48n)));
    writeUint48(bytes, COUNTER_LOW, Number(BigInt.asUintN(48, counter)));
    for (const [index, root] of this.roots.entries()) writeUint32(bytes, ROOTS + 4 * index, root);
    writeUint32(bytes, CHECKSUM, crc32c(bytes, OPEN_MARK, STATE_BYTES));
    file.write(bytes, 0);
  }

  /** Forgets all but the open mark and the counter. */
  clear(): void {
    Object.assign(this, new TableState(), { isOpen: this.isOpen, autoIncrement: this.autoIncrement });
  }
}
