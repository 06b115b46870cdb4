import type { VfsFile } from '@handlerton/core';
import { compareBytes } from '@handlerton/core/internal';
import { type LogEvent, nextEvent } from '../format/event.ts';
import { checksumHolds, EventType, FIRST_EVENT, HEADER_BYTES, MAGIC, SIZE_AT, uint32At } from '../format/header.ts';

const READ_BYTES = 64 * 1024;

export type ReadableFile = Pick<VfsFile, 'read' | 'size'>;

/** Bytes that are no event: damage, or the torn end of a file. */
export class DamagedLog extends Error {}

/** Reads one file's events in order. An event's bytes are never reused. */
export class EventFile {
  /** Where the next event starts. */
  position: number = FIRST_EVENT;
  #checksummed = true;
  #buffer = new Uint8Array(0);
  #bufferStart = 0;

  constructor(
    readonly name: string,
    private readonly file: ReadableFile,
  ) {}

  /** The next event, or undefined at `limit`. */
  next(limit: number): LogEvent | undefined {
    const { position } = this;
    if (position >= limit) return undefined;
    if (position === FIRST_EVENT && compareBytes(this.#bytes(0, FIRST_EVENT, limit), MAGIC) !== 0)
      throw new DamagedLog(`'${this.name}' is not a binlog`);
    const size = uint32At(this.#bytes(position, HEADER_BYTES, limit), SIZE_AT);
    const event = nextEvent(this.#bytes(position, Math.max(size, HEADER_BYTES), limit), this.#checksummed);
    const isMisplaced = position === FIRST_EVENT && event.type !== EventType.Format_desc;
    if (size < HEADER_BYTES || isMisplaced || (event.checksummed && !checksumHolds(event.bytes))) throw this.#damage();
    this.#checksummed = event.checksummed;
    this.position += size;
    return event;
  }

  /** The events up to the first damage, if there is any. */
  *soundEvents(): Generator<LogEvent> {
    const size = this.file.size();
    try {
      for (let event = this.next(size); event; event = this.next(size)) yield event;
    } catch (error) {
      if (!(error instanceof DamagedLog)) throw error;
    }
  }

  #bytes(start: number, length: number, limit: number): Uint8Array {
    if (start + length > limit) throw this.#damage();
    if (start < this.#bufferStart || start + length > this.#bufferStart + this.#buffer.length) {
      const buffer = new Uint8Array(Math.min(Math.max(length, READ_BYTES), limit - start));
      if (this.file.read(buffer, start) < buffer.length) throw this.#damage();
      this.#buffer = buffer;
      this.#bufferStart = start;
    }
    return this.#buffer.subarray(start - this.#bufferStart, start - this.#bufferStart + length);
  }

  #damage(): DamagedLog {
    return new DamagedLog(`'${this.name}' has no whole event at ${this.position}`);
  }
}
