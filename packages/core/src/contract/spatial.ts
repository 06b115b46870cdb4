/** Spatial indexes, for an engine whose traits have `spatial`. Each is on one geometry column that is never NULL. */

import type { IndexRequest } from './capabilities.ts';
import type { Context, Cursor, Table } from './engine.ts';

/** A table that finds rows by where their geometry is. The server never calls `indexCursor` for a spatial index. */
export interface SpatialTable<T = unknown> extends Table<T> {
  /**
   * The rows whose bounding rectangle meets a window, in any order. It may give others too, since the server tests each.
   * A locking read also keeps new rows out of the window, at the levels that allow no phantoms.
   */
  windowCursor(request: IndexRequest, window: Rectangle, context: Context<T>): Cursor;
  /** About how many rows that would be. */
  estimateWindow?(index: number, window: Rectangle): number;
}

/** A part of the plane, with its edges. They may be infinitely far. */
export interface Rectangle {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}
