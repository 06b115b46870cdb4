/**
 * The numbered files of a binlog or a relay log, and the index that lists them.
 *
 * A file is durable before the index names it, and leaves the index before it is removed. So after a crash every
 * file in the index is there, and any other can be written over. Readers see nothing beyond `end`.
 */
import type { Vfs, VfsFile } from '@handlerton/core';
import { corruptFile, UTF8 } from '@handlerton/core/parts';
import { descriptionBody, singleEvent } from '../format/control-events.ts';
import { type LogPosition, sequenceOf } from '../format/event.ts';
import type { Origin } from '../format/fields.ts';
import { EventFlag, EventType, FIRST_EVENT, FLAGS_AT, MAGIC } from '../format/header.ts';
import { EventFile } from './event-file.ts';
import { readWhole, replaceWhole } from './whole-file.ts';

export const INDEX_ENDING = '.index';
const IN_USE_AT = FIRST_EVENT + FLAGS_AT;

/** The file that is being written. */
export interface ActiveFile {
  readonly name: string;
  readonly file: VfsFile;
  size: number;
}

export class LogSeries {
  /** Oldest first. */
  names: readonly string[];
  end: LogPosition = { file: '', position: 0 };
  /** Whoever is reading, so that their files are not purged. */
  readonly readers: Set<{ readonly file: string }> = new Set();
  readonly #waiting = new Set<() => void>();

  constructor(
    private readonly vfs: Vfs,
    private readonly base: string,
  ) {
    const index = readWhole(vfs, base + INDEX_ENDING) ?? new Uint8Array(0);
    const lines = UTF8.decode(index, 0, index.length).split('\n');
    this.names = lines.filter((line) => line !== '').map((line) => line.replace(/^\.\//, ''));
    const stray = this.names.find((name) => !/^[\w-]+\.\d+$/.test(name));
    if (stray !== undefined) throw corruptFile(base + INDEX_ENDING, `'${stray}' is not the name of a log`);
  }

  get nextName(): string {
    return this.nameOf(sequenceOf(this.names.at(-1) ?? '.0') + 1);
  }

  nameOf(sequence: number): string {
    return `${this.base}.${String(sequence).padStart(6, '0')}`;
  }

  open(name: string): VfsFile {
    return this.vfs.open(name);
  }

  /** Opens a file for as long as `use` takes. */
  with<T>(name: string, use: (events: EventFile, file: VfsFile) => T): T {
    const file = this.open(name);
    try {
      return use(new EventFile(name, file), file);
    } finally {
      file.close();
    }
  }

  /** Makes a file that holds only its description, and adds it to the index. */
  begin(name: string, origin: Origin, afterStart: boolean): ActiveFile {
    const body = descriptionBody(afterStart ? origin.seconds : 0);
    const head = Uint8Array.of(...MAGIC, ...singleEvent(EventType.Format_desc, origin, body, FIRST_EVENT));
    head[IN_USE_AT] = EventFlag.inUse;
    const file = this.vfs.open(name, { create: true });
    try {
      file.truncate(0);
      file.write(head, 0);
      file.syncNow();
      this.vfs.syncFolder('');
      this.#list([...this.names, name]);
    } catch (error) {
      file.close();
      throw error;
    }
    return { name, file, size: head.length };
  }

  /** Removes the oldest files, with any before them that a crash left behind. */
  removeFirst(count: number): void {
    if (count === 0) return;
    const last = sequenceOf(this.names[count - 1]);
    this.#list(this.names.slice(count));
    for (const name of this.vfs.list('')) {
      if (sequenceOf(name) <= last && name === this.nameOf(sequenceOf(name))) this.vfs.remove(name);
    }
  }

  /** Lets readers go as far as this. */
  publish(end: LogPosition): void {
    this.end = end;
    for (const wake of this.#waiting) wake();
  }

  /** Resolves at the next `publish`, on the signal, or after the time, whichever is first. */
  advance(signal: AbortSignal, milliseconds?: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiting.delete(wake);
        signal.removeEventListener('abort', wake);
        clearTimeout(timer);
        resolve();
      };
      const timer = milliseconds === undefined ? undefined : setTimeout(wake, milliseconds);
      this.#waiting.add(wake);
      signal.addEventListener('abort', wake);
      if (signal.aborted) wake();
    });
  }

  #list(names: readonly string[]): void {
    replaceWhole(this.vfs, this.base + INDEX_ENDING, UTF8.encode(names.map((name) => `./${name}\n`).join('')));
    this.names = names;
  }
}

export function isInUse(file: VfsFile): boolean {
  const flags = new Uint8Array(1);
  file.read(flags, IN_USE_AT);
  return (flags[0] & EventFlag.inUse) !== 0;
}

/** Says, durably, that the file needs no recovery. All that it holds must be durable already. */
export function markClosed(file: VfsFile): void {
  file.write(new Uint8Array(1), IN_USE_AT);
  file.syncNow();
}
