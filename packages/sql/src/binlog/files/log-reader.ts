import type { VfsFile } from '@handlerton/core';
import { cannotReadLog } from '../../errors/binlog.ts';
import type { LogEvent, LogPosition } from '../format/event.ts';
import { FIRST_EVENT } from '../format/header.ts';
import { DamagedLog, EventFile } from './event-file.ts';
import type { LogSeries } from './log-series.ts';

/** Follows a log from a position, from file to file, as far as it has been published. */
export class LogReader implements LogPosition {
  #handle: VfsFile;
  #events: EventFile;
  /** Of a file that is no longer written. */
  #size: number | undefined;
  #closed = false;

  constructor(
    private readonly series: LogSeries,
    { file, position }: LogPosition,
  ) {
    if (!series.names.includes(file)) throw cannotReadLog(`'${file}' is not in the index, and may have been purged`);
    this.#handle = series.open(file);
    this.#events = new EventFile(file, this.#handle);
    series.readers.add(this);
    const limit = this.#limit();
    if (!(position >= FIRST_EVENT && position <= limit)) {
      this.close();
      throw cannotReadLog(`position ${position} is outside '${file}', which runs from ${FIRST_EVENT} to ${limit}`);
    }
    this.#events.position = position;
  }

  get file(): string {
    return this.#events.name;
  }

  /** Where the next event starts. */
  get position(): number {
    return this.#events.position;
  }

  get caughtUp(): boolean {
    const { end } = this.series;
    return this.file === end.file && this.position === end.position;
  }

  /** The next event of this file. */
  nextInFile(): LogEvent | undefined {
    if (!this.series.readers.has(this)) throw cannotReadLog('it has been reset or closed');
    try {
      return this.#events.next(this.#limit());
    } catch (error) {
      throw error instanceof DamagedLog ? cannotReadLog(error.message) : error;
    }
  }

  /** Goes on to the start of the next file, unless this is the last. */
  nextFile(): boolean {
    if (this.file === this.series.end.file) return false;
    const name = this.series.names[this.series.names.indexOf(this.file) + 1];
    const handle = this.series.open(name);
    this.#handle.close();
    this.#handle = handle;
    this.#events = new EventFile(name, handle);
    this.#size = undefined;
    return true;
  }

  /** Undefined for now, if it has caught up. */
  next(): LogEvent | undefined {
    return this.nextInFile() ?? (this.nextFile() ? this.next() : undefined);
  }

  close(): void {
    this.series.readers.delete(this);
    if (!this.#closed) this.#handle.close();
    this.#closed = true;
  }

  #limit(): number {
    const { end } = this.series;
    if (this.file === end.file) return end.position;
    this.#size ??= this.#handle.size();
    return this.#size;
  }
}
