import type { Log, Vfs } from '@handlerton/core';
import type { Dictionary } from '../dictionary.ts';
import { LogFile } from './log-file.ts';
import { type Job, type LogRecord, parseRecord, recordText, type Step } from './log-record.ts';
import { Notes } from './notes.ts';

const CATALOG_FILE = 'handlerton.catalog';

/** Ids are claimed this many at a time, so that a temporary table seldom needs a sync. */
const ID_BATCH = 64;

/**
 * The catalog's lasting state: the dictionary, the unfinished jobs and the next id. Each changes only by a record,
 * which is in the log before it takes effect, so replaying the log gives the same state.
 */
export class Journal {
  readonly notes: Notes = new Notes();
  /** Each job's remaining steps, last first. */
  private readonly jobs = new Map<number, Step[]>();
  private readonly file: LogFile;
  private nextId = 1;
  private idLimit = 1;

  constructor(
    private readonly vfs: Vfs,
    private readonly dictionary: Dictionary,
    private readonly log: Log,
  ) {
    this.file = new LogFile(vfs, CATALOG_FILE);
  }

  replay(): void {
    for (const text of this.file.load()) this.apply(parseRecord(text));
    this.nextId = this.idLimit;
  }

  /** An id for a table or a job. It must be in a record before anything is stored under it. */
  newId(): number {
    return this.nextId++;
  }

  unfinishedJobs(): Job[] {
    return Array.from(this.jobs, ([id, steps]) => ({ id, steps: steps.toReversed() }));
  }

  nextStep(job: number): Step | undefined {
    return this.jobs.get(job)?.at(-1);
  }

  stepAfterNext(job: number): Step | undefined {
    return this.jobs.get(job)?.at(-2);
  }

  /** Logs a record and applies it. If this throws, the record has not been applied. */
  write(given: LogRecord, durability: 'synced' | 'unsynced'): void {
    const notes = given.change && this.notes.dueWith(given.change);
    const record = notes ? { ...given, notes } : given;
    if (!this.vfs.durable) {
      this.apply(record);
      return;
    }
    if (this.file.isOvergrown) this.compact();
    this.settleDoubt();
    const claimsIds = this.nextId > this.idLimit;
    const whole = claimsIds ? { ...record, idLimit: this.nextId + ID_BATCH } : record;
    this.file.append(recordText(whole));
    if (claimsIds || durability === 'synced') this.file.sync();
    this.apply(whole);
  }

  /**
   * After a failed sync nobody knows whether the log holds the record, and syncing again would prove nothing. Before
   * anything relies on its absence, the log is written anew from memory. A first log is made in the same way.
   */
  settleDoubt(): void {
    if (this.vfs.durable && !this.file.isSound) this.file.rewrite(this.snapshot());
  }

  /** Writes the present state as the log of another file system. */
  copyTo(vfs: Vfs): void {
    const copy = new LogFile(vfs, CATALOG_FILE);
    copy.rewrite(this.snapshot());
    copy.close();
  }

  close(): void {
    this.file.close();
  }

  private compact(): void {
    try {
      this.file.rewrite(this.snapshot());
    } catch (error) {
      // A disk too full for a second copy may still take the DROP that frees it.
      this.log.warn(`${CATALOG_FILE} could not be compacted: ${error}`);
    }
  }

  private snapshot(): string {
    return recordText({
      idLimit: Math.max(this.idLimit, this.nextId),
      change: this.dictionary.snapshot(),
      notes: Object.fromEntries(this.notes.stored),
      begin: this.unfinishedJobs(),
    });
  }

  private apply({ idLimit, change, notes, cancel = [], begin = [], advance }: LogRecord): void {
    this.idLimit = idLimit ?? this.idLimit;
    if (change) this.dictionary.apply(change);
    if (notes) this.notes.apply(notes);
    for (const id of cancel) this.jobs.delete(id);
    for (const { id, steps } of begin) this.jobs.set(id, steps.toReversed());
    if (advance === undefined) return;
    this.jobs.get(advance)?.pop();
    if (!this.nextStep(advance)) this.jobs.delete(advance);
  }
}
