import type { Row, Value } from '@handlerton/core';
import type { Frame } from '../../expressions/evaluate.ts';
import type { Column } from '../../expressions/expression.ts';

/** Lets expressions read a row that is held in an array. */
export class RowFrame implements Frame {
  row: Row = [];

  constructor(
    readonly parameters: readonly Value[],
    private readonly columns: readonly Column[],
  ) {}

  read(column: Column): Value | undefined {
    return this.row[this.columns.indexOf(column)];
  }
}
