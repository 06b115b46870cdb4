/** Full-text search, for an engine whose traits have `fullText`. */

import type { Value } from '../values/value.ts';
import type { Awaitable } from '../waiting/task.ts';
import type { PositionedTable } from './capabilities.ts';
import type { Context, RowPosition } from './engine.ts';

/** A table that answers MATCH ... AGAINST. The server never asks for a cursor on a full-text index. */
export interface FullTextTable<T = unknown> extends PositionedTable<T> {
  /** Called once in a statement for each search. The server then reads the rows that it wants by position. */
  searchText(search: TextSearch, context: Context<T>): Awaitable<TextMatches>;
}

/** One MATCH ... AGAINST. */
export interface TextSearch {
  /** Undefined only in boolean mode, and only if the engine's `fullText` is `anywhere`. */
  readonly index: number | undefined;
  /** The places of the columns, in the order of the index. */
  readonly columns: readonly number[];
  readonly query: string;
  readonly mode: 'natural' | 'expansion' | 'boolean';
  /** The rows will be read with locks, so it is their newest versions that count. */
  readonly locking: boolean;
}

/** The answer to a search. */
export interface TextMatches {
  /** In the order that a query with no ORDER BY is to give them. */
  readonly found: readonly { readonly position: RowPosition; readonly relevance: number }[];
  /** Whether a row with these values in the columns matches. A row may change while a statement waits for its lock. */
  stillMatches?(texts: readonly Value[]): boolean;
}
