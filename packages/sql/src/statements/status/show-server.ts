/** The SHOW statements about the running server. */
import { type DataType, type Row, resultOf, type Task } from '@handlerton/core';
import { INFORMATION_SCHEMA } from '../../catalog/system-engine.ts';
import { unknownEngine } from '../../errors/schema.ts';
import type { ExpressionNode, ShowServerStatement } from '../../parser/syntax/index.ts';
import type { Completion } from '../../session/result.ts';
import { DONE, type StatementContext, type StatementHandlers, type StatementOf } from '../context.ts';
import { showSelect } from '../show/show-select.ts';
import { PERFORMANCE_SCHEMA } from './tables.ts';

const TEXT: DataType = { kind: 'text', form: 'varying', length: 512, collation: 'utf8mb4_general_ci' };
const LONG_TEXT: DataType = { ...TEXT, form: 'large', length: 2 ** 24 - 1 };
const NUMBER: DataType = { kind: 'integer', bytes: 4, unsigned: true };

export const statusStatements: StatementHandlers<ShowServerStatement['kind']> = {
  'show-variables': showNamedValues,
  'show-status': showNamedValues,
  'show-warnings': showWarnings,

  'show-engine-status'({ engine: name }, context) {
    const { engines, shared } = context.session;
    const engine = engines.named(name);
    if (!engine) throw unknownEngine(name);
    const report = shared.plugins.find(({ started }) => started.engines?.includes(engine))?.started.report?.();
    const rows = report === undefined ? [] : [[engine.name, '', report]];
    return sendRows({ Type: TEXT, Name: TEXT, Status: LONG_TEXT }, rows, context);
  },
};

function* showWarnings(statement: StatementOf<'show-warnings'>, context: StatementContext): Task<Completion> {
  const { errorsOnly, limit } = statement;
  const { diagnostics } = context.session;
  const { conditions, count, errorCount } = diagnostics.previous;
  diagnostics.keepPrevious();
  if (statement.count) {
    const label = `@@session.${errorsOnly ? 'error' : 'warning'}_count`;
    return yield* sendRows({ [label]: NUMBER }, [[errorsOnly ? errorCount : count]], context);
  }
  const first = limit?.offset ? yield* numberOf(limit.offset, context) : 0;
  const most = limit ? yield* numberOf(limit.count, context) : Infinity;
  const rows = conditions
    .filter(({ level }) => !errorsOnly || level === 'Error')
    .slice(first, first + most)
    .map(({ level, errno, message }) => [level, errno, message]);
  return yield* sendRows({ Level: TEXT, Code: NUMBER, Message: TEXT }, rows, context);
}

function* numberOf(node: ExpressionNode, { pipeline, parameters }: StatementContext): Task<number> {
  const [{ value }] = yield* pipeline.evaluate([node], parameters);
  return Number(value);
}

export function* sendRows(
  columns: Record<string, DataType>,
  rows: readonly Row[],
  { sink }: StatementContext,
): Task<Completion> {
  sink.columns(Object.entries(columns).map(([name, type]) => ({ name, type, nullable: false })));
  for (const row of rows) yield* resultOf(sink.row(row));
  return DONE;
}
