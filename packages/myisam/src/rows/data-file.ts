/**
 * The bytes of a `.MYD` file. As in MySQL, the system's cache holds them, and the engine keeps none but what has just
 * been appended. The file opens with:
 *
 *     0  magic (4)    4  format version (4)
 */
import type { VfsFile } from '@handlerton/core';
import { ByteWriter, copyBytes, corruptFile, newerFormat, readUint32, writeUint32 } from '@handlerton/core/parts';

const MAGIC = 0x484d_5944;
const FORMAT_VERSION = 1;
const VERSION = 4;
export const FIRST_ROW = 8;
/** No row is at offset zero, so it ends a list. */
export const NOWHERE = 0;

const APPEND_BYTES = 64 * 1024;
const LEAST_WINDOW = 256;
const GREATEST_WINDOW = 128 * 1024;
const NO_BYTES = new Uint8Array(0);

export class DataFile {
  /** Counts the changes to bytes that were there before. */
  version = 0;
  #written: number;
  #appended = new ByteWriter();

  static format(file: VfsFile): void {
    const header = new Uint8Array(FIRST_ROW);
    writeUint32(header, 0, MAGIC);
    writeUint32(header, VERSION, FORMAT_VERSION);
    file.write(header, 0);
  }

  constructor(
    readonly path: string,
    readonly file: VfsFile,
  ) {
    const header = new Uint8Array(FIRST_ROW);
    if (file.read(header, 0) < FIRST_ROW || readUint32(header, 0) !== MAGIC) {
      throw corruptFile(path, 'it does not begin as a MyISAM data file does');
    }
    const version = readUint32(header, VERSION);
    if (version > FORMAT_VERSION) throw newerFormat(path, version, FORMAT_VERSION);
    this.#written = file.size();
  }

  get size(): number {
    return this.#written + this.#appended.length;
  }

  /** The file must have all the bytes that are asked for. */
  read(target: Uint8Array, offset: number): void {
    const stored = Math.max(0, Math.min(target.length, this.#written - offset));
    if (stored > 0 && this.file.read(stored < target.length ? target.subarray(0, stored) : target, offset) < stored) {
      throw corruptFile(this.path, 'it has been cut short');
    }
    const from = offset + stored - this.#written;
    if (stored < target.length) copyBytes(this.#appended.bytes, from, from + target.length - stored, target, stored);
  }

  /** Writes the first `length` bytes over earlier ones, or at the end. Writes reach the file in their order. */
  write(source: Uint8Array, length: number, offset: number): void {
    const appended = this.#appended;
    if (offset === this.size && length <= APPEND_BYTES) {
      if (appended.length + length > APPEND_BYTES) this.flush();
      appended.reserve(length);
      appended.length = copyBytes(source, 0, length, appended.bytes, appended.length);
      return;
    }
    this.flush();
    this.version++;
    this.file.write(source.subarray(0, length), offset);
    this.#written = Math.max(this.#written, offset + length);
  }

  flush(): void {
    const { bytes, length } = this.#appended;
    if (length === 0) return;
    this.file.write(bytes.subarray(0, length), this.#written);
    this.#written += length;
    this.#appended.length = 0;
  }

  truncate(size: number): void {
    this.flush();
    this.version++;
    this.file.truncate(size);
    this.#written = size;
  }

  /** After a write has failed, forgets what did not reach the file. */
  reset(): void {
    this.version++;
    this.#appended = new ByteWriter();
    this.#written = this.file.size();
  }
}

/** One reader's copy of a stretch of the file. It reads further ahead for as long as the reader moves steadily on. */
export class ReadWindow {
  bytes: Uint8Array = NO_BYTES;
  #start = 0;
  #end = 0;
  #version = -1;

  constructor(private readonly data: DataFile) {}

  /** Makes `length` bytes at `offset` available, and returns where they are in `bytes`. */
  reach(offset: number, length: number): number {
    const isHeld = offset >= this.#start && offset + length <= this.#end && this.#version === this.data.version;
    return isHeld ? offset - this.#start : this.#load(offset, length);
  }

  #load(offset: number, length: number): number {
    const { data } = this;
    if (offset + length > data.size) throw corruptFile(data.path, `the row at ${offset} runs past its end`);
    const held = this.#end - this.#start;
    const isSteady = this.#version === data.version && offset >= this.#start && offset <= this.#end + LEAST_WINDOW;
    const ahead = isSteady ? Math.min(4 * held, GREATEST_WINDOW) : LEAST_WINDOW;
    const size = Math.min(Math.max(length, ahead), data.size - offset);
    if (size > this.bytes.length) this.bytes = new Uint8Array(size);
    this.#version = -1;
    data.read(size < this.bytes.length ? this.bytes.subarray(0, size) : this.bytes, offset);
    this.#start = offset;
    this.#end = offset + size;
    this.#version = data.version;
    return 0;
  }
}
