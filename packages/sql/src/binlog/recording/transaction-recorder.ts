import type { Row } from '@handlerton/core';
import type { TableSchema } from '../../catalog/schema.ts';
import type { EventCache } from '../commit/event-cache.ts';
import { writeXid } from '../format/control-events.ts';
import type { EventWriter, Origin } from '../format/fields.ts';
import { EventFlag, EventType } from '../format/header.ts';
import { controlBody } from '../format/query-event.ts';
import { ROWS_FLAGS_AT, type RowAction, RowsFlag, TableEncoder } from '../format/rows-event.ts';

/** An event takes no more rows once it is this long. */
const ROWS_EVENT_BYTES = 8192;

interface OpenEvent {
  readonly schema: TableSchema;
  readonly encoder: TableEncoder;
  readonly action: RowAction;
  readonly flags: number;
}

/**
 * Writes one transaction's events into a cache, from BEGIN to its commit.
 *
 * A reader must have the maps of all a statement's tables before its first rows, and takes the flags of those rows for
 * the whole statement. So whenever the table or the flags change, what follows is logged as a new statement.
 */
export class TransactionRecorder {
  /** The bodies of the two events, which are the same each time. */
  readonly #begin: Uint8Array;
  readonly #commit: Uint8Array;
  #open: OpenEvent | undefined;

  constructor(
    readonly cache: EventCache,
    threadId: number,
  ) {
    this.#begin = controlBody('BEGIN', threadId);
    this.#commit = controlBody('COMMIT', threadId);
  }

  row(origin: Origin, schema: TableSchema, before: Row | undefined, after: Row | undefined, flags: number): void {
    const action = before ? (after ? 'update' : 'delete') : 'insert';
    let open = this.#open;
    const continues = open?.schema === schema && open.flags === flags;
    const { writer } = this.cache;
    if (!open || !continues || open.action !== action || writer.length - writer.start > ROWS_EVENT_BYTES) {
      open = { schema, encoder: TableEncoder.of(schema), action, flags };
      if (continues) writer.finish();
      else open.encoder.writeMap(this.writer(origin), origin);
      this.#open = undefined;
      try {
        this.cache.spillIfFull();
      } finally {
        // A row that cannot be undone must be logged, even though its statement fails for want of disk.
        open.encoder.beginRows(writer, origin, action, flags);
        this.#open = open;
        this.#writeImages(open, before, after);
      }
    } else this.#writeImages(open, before, after);
  }

  /** For the events of a statement that is logged as text. */
  writer(origin: Origin): EventWriter {
    if (this.endRows() === 0) this.#writeControl(origin, this.#begin);
    return this.cache.writer;
  }

  /** Ends the rows of a statement, and gives a mark to go back to. */
  endRows(): number {
    const { writer } = this.cache;
    if (this.#open) {
      writer.bytes[writer.start + ROWS_FLAGS_AT] |= RowsFlag.endsStatement;
      writer.finish();
      this.#open = undefined;
    }
    return this.cache.size;
  }

  rollbackTo(mark: number): void {
    this.#open = undefined;
    if (mark === 0) this.cache.clear();
    else this.cache.truncate(mark);
  }

  /** @param xid Undefined if no engine was prepared. */
  commit(origin: Origin, xid?: number): void {
    const writer = this.writer(origin);
    if (xid !== undefined) writeXid(writer, origin, xid);
    else this.#writeControl(origin, this.#commit);
  }

  #writeControl(origin: Origin, body: Uint8Array): void {
    this.cache.writer.begin(EventType.Query, origin, EventFlag.suppressUse).raw(body).finish();
  }

  #writeImages({ encoder }: OpenEvent, before: Row | undefined, after: Row | undefined): void {
    if (before) encoder.writeImage(this.cache.writer, before);
    if (after) encoder.writeImage(this.cache.writer, after);
  }
}
