import type { Row } from '@handlerton/core';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import type { ColumnInfo, QueryResult, RowObject } from './types.ts';
import { type RowShape, shapeOf } from './values/row-objects.ts';

const NO_COLUMNS: readonly ColumnInfo[] = Object.freeze([]);

/** Gathers the result of the last statement that it was given to. That of a CALL is its last result set, if it has any. */
export class ResultCollector implements ResultSink {
  result: QueryResult = { rows: [], columns: NO_COLUMNS, affectedRows: 0, insertId: 0 };
  #shape: RowShape | undefined;
  #rows: RowObject[] = [];
  #awaitsMore = false;

  columns(columns: readonly ResultColumn[]): void {
    this.#shape = shapeOf(columns);
  }

  row(row: Row): void {
    if (this.#shape) this.#rows.push(this.#shape.objectOf(row));
  }

  end({ affectedRows, matchedRows = affectedRows, insertId = 0 }: Completion, more: boolean): void {
    const shape = this.#shape;
    const endsCall = this.#awaitsMore && !shape;
    this.#awaitsMore = more && shape !== undefined;
    if (endsCall) return;
    this.result = {
      rows: this.#rows,
      columns: shape?.columns ?? NO_COLUMNS,
      affectedRows: shape ? 0 : matchedRows,
      insertId,
    };
    this.#shape = undefined;
    this.#rows = [];
  }
}
