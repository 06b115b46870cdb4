import type { Context, Integer, ReadRequest, Row, Session, TableDefinition, TableStatistics } from '@handlerton/core';
import { type LockCounts, type RowStore, type StoreCursor, TableLock } from '@handlerton/core/parts';
import { FIRST_ROW, NOWHERE } from '../rows/data-file.ts';
import { DynamicRows } from '../rows/dynamic-rows.ts';
import { FixedRows } from '../rows/fixed-rows.ts';
import { RowCodec } from '../rows/row-codec.ts';
import type { RowFile } from '../rows/row-file.ts';
import type { TableFiles } from './table-files.ts';

/** How far the table went at some moment. */
interface Snapshot {
  readonly end: number;
  readonly rows: number;
}

/** What the locks of all MyISAM tables share. */
export interface LockSettings {
  readonly counts: LockCounts;
  /** The value of `concurrent_insert`. */
  concurrentInsert(): string;
}

/**
 * A table's rows, and its lock. A concurrent insert only adds to the end of the data file, so a reader is kept from its
 * rows by remembering where the file ended when the last writer before it finished.
 */
export class FileStore implements RowStore {
  readonly lock: TableLock;
  readonly rows: RowFile;
  readonly #codec: RowCodec;
  readonly #snapshots = new WeakMap<Session, Snapshot>();
  #appender: { readonly session: Session; readonly before: Snapshot } | undefined;
  #hasRemoved = false;

  constructor(
    definition: TableDefinition,
    private readonly files: TableFiles,
    { counts, concurrentInsert }: LockSettings,
  ) {
    const { data, state } = files;
    this.#codec = new RowCodec(definition);
    this.rows = new (this.#codec.format === 'Fixed' ? FixedRows : DynamicRows)(data, this.#codec, state);
    this.lock = new TableLock({
      counts,
      canAppend: (hasReaders) =>
        state.firstFree === NOWHERE ? concurrentInsert() !== 'NEVER' : hasReaders && concurrentInsert() === 'ALWAYS',
      onGrant: (mode, session) => {
        const appender = this.#isAppending(this.#appender?.session) ? this.#appender : undefined;
        const now = { end: data.size, rows: state.rows };
        if (mode === 'read') this.#snapshots.set(session, appender?.before ?? now);
        if (mode === 'append') this.#appender = { session, before: now };
      },
    });
  }

  get autoIncrement(): Integer {
    return this.files.state.autoIncrement;
  }

  set autoIncrement(next: Integer) {
    this.files.state.autoIncrement = next;
  }

  count(context?: Context): number {
    return this.#snapshotOf(context)?.rows ?? this.files.state.rows;
  }

  visibleEnd(context?: Context): number {
    return this.#snapshotOf(context)?.end ?? Number.POSITIVE_INFINITY;
  }

  measure(): Omit<TableStatistics, 'rows'> {
    const { data, state } = this.files;
    return { dataBytes: data.size - FIRST_ROW, freeBytes: state.freeBytes, rowFormat: this.#codec.format };
  }

  scan({ columns }: ReadRequest, context?: Context): StoreCursor {
    return this.rows.scan(this.#codec.decoder(columns), Math.min(this.visibleEnd(context), this.files.data.size));
  }

  reader({ columns }: ReadRequest): (position: number) => Row | undefined {
    return this.rows.reader(this.#codec.decoder(columns));
  }

  insert(row: Row, context?: Context): number {
    const position = this.rows.insert(row, this.#isAppending(context?.session));
    this.files.state.rows++;
    return position;
  }

  update(position: number, row: Row): void {
    this.#hasRemoved = true;
    this.rows.update(position, row);
  }

  delete(position: number): void {
    this.#hasRemoved = true;
    this.rows.delete(position);
    this.files.state.rows--;
  }

  flush(): void {
    const { files } = this;
    if (files.isCrashed) return;
    // It stays so if a write fails.
    files.isCrashed = true;
    files.data.flush();
    if (this.#hasRemoved) {
      files.saveCounter(false);
      if (files.state.rows === 0) this.#empty();
      this.rows.tidy?.();
    }
    this.#hasRemoved = false;
    files.isCrashed = false;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.files.close();
    }
  }

  #empty(): void {
    this.files.data.truncate(FIRST_ROW);
    this.files.state.firstFree = NOWHERE;
    this.files.state.freeBytes = 0;
  }

  #isAppending(session: Session | undefined): boolean {
    return session !== undefined && this.lock.modeOf(session) === 'append';
  }

  #snapshotOf(context: Context | undefined): Snapshot | undefined {
    return context && this.lock.modeOf(context.session) === 'read' ? this.#snapshots.get(context.session) : undefined;
  }
}
