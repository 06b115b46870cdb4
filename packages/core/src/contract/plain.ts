/** The easy way to give rows. The server turns these into the exact forms of `Cursor` and `Row`. */
import type { Awaitable } from '../waiting/task.ts';
import type { TableDefinition } from './definition.ts';
import type { Context, Engine, ReadRequest } from './engine.ts';

/** An array in the order of the columns, or an object by their names. Its values may be ordinary JavaScript ones. */
export type PlainRow = object;

/** A cursor whose rows are plain. It may have the other methods of `Cursor` and `IndexCursor`. */
export interface PlainCursor {
  next(): Awaitable<PlainRow | undefined>;
}

/** A table whose rows are plain. It may have the methods of any capability. */
export interface PlainTable {
  scan(request: ReadRequest, context: Context): Awaitable<Iterable<PlainRow> | AsyncIterable<PlainRow> | PlainCursor>;
}

/**
 * An engine whose tables are plain.
 *
 * @example
 * const engine: PlainEngine = { name: 'ARRAY', open: () => ({ scan: () => [{ id: 1, born: '1815-12-10' }] }) };
 */
export interface PlainEngine extends Omit<Engine, 'open'> {
  open(definition: TableDefinition): Awaitable<PlainTable>;
}
