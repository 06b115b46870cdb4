import type { ReadRequest } from '@handlerton/core';
import type { BaseTable } from '../../binder/tree/query.ts';
import type { Emitter } from '../code/emitter.ts';

/** Asks for the columns that the code written so far reads. */
export function requestFor(table: BaseTable, { code }: Emitter): ReadRequest {
  const columns = table.columns.flatMap((column, place) => (code.isRead(column) ? place : []));
  return { columns, lock: table.lock, positions: code.isRead(table.position) };
}

/** Sets a table's columns from an engine's row. */
export function rowRead(
  table: BaseTable,
  { columns }: Pick<ReadRequest, 'columns'>,
  row: string,
  { code }: Emitter,
): string {
  return columns.map((place) => `${code.target(table.columns[place])} = ${row}[${place}];`).join(' ');
}
