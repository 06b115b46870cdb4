import type { DataType, Row, Task } from '@handlerton/core';
import { resultOf } from '@handlerton/core';
import type { Completion, ResultSink } from '../../session/result.ts';
import { DONE } from '../../statements/context.ts';

export { LONG_TEXT, TEXT } from '../../statements/show/show-select.ts';
export const COUNT: DataType = { kind: 'integer', bytes: 8, unsigned: true };

/** Sends rows as they are made. */
export function* list(columns: Record<string, DataType>, rows: Iterable<Row>, sink: ResultSink): Task<Completion> {
  sink.columns(Object.entries(columns).map(([name, type]) => ({ name, type, nullable: true })));
  for (const row of rows) yield* resultOf(sink.row(row));
  return DONE;
}
