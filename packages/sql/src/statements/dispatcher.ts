/** Sends each statement to the pipeline or to its handler. */

import { resultOf, type Task } from '@handlerton/core';
import { readOnlyTransaction } from '../errors/transactions.ts';
import type { QueryNode, SchemaStatement, Statement } from '../parser/syntax/index.ts';
import { type DataStatement, isDataStatement, type Request } from '../pipeline/pipeline.ts';
import type { Completion } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';
import { authorize } from './accounts/authorization.ts';
import { accountChanges } from './accounts/index.ts';
import { showAccountStatements } from './accounts/show.ts';
import type { StatementContext, StatementHandlers, StatementOf, StatementRequest } from './context.ts';
import { loadData } from './files/load-data.ts';
import { programStatements } from './programs/index.ts';
import { schemaStatements } from './schema/index.ts';
import { commandStatements } from './session/commands.ts';
import { lockingStatements } from './session/locking.ts';
import { preparedStatements } from './session/prepared.ts';
import { set, setTransaction } from './session/set.ts';
import { transactionStatements } from './session/transactions.ts';
import { showStatements } from './show/index.ts';
import { showProgramStatements } from './show/programs.ts';
import { statusStatements } from './status/show-server.ts';

/** What is the same for all the statements of a connection. */
export type Surroundings = Pick<StatementContext, 'session' | 'pipeline' | 'sink'>;

type HandledKind = Exclude<Statement['kind'], DataStatement['kind']>;

const HANDLERS: StatementHandlers<HandledKind> = {
  ...schemaStatements,
  ...accountChanges,
  ...showAccountStatements,
  ...showStatements,
  ...showProgramStatements,
  ...programStatements,
  ...statusStatements,
  ...transactionStatements,
  ...lockingStatements,
  ...commandStatements,
  ...preparedStatements(dispatch),
  'load-data': loadData,
  *replication({ command }, { session, sink }) {
    return yield* (yield* resultOf(session.shared.replication())).run(command, session, sink);
  },
  set,
  'set-transaction': setTransaction,
};

/** Runs a statement. The caller ends it, in the engines and in the sink. */
export function dispatch(request: StatementRequest, { session, pipeline, sink }: Surroundings): Task<Completion> {
  const { statement, sql, parameters } = request;
  if (!isDataStatement(statement)) return runHandler(statement, { session, pipeline, sink, sql, parameters });
  account(statement, session);
  if (session.changeLog && statement.kind !== 'query' && statement.kind !== 'explain' && !session.programs.running)
    session.changeLog.beginChange(statement, sql, parameters);
  return pipeline.execute(request as Request, sink);
}

function* runHandler<K extends HandledKind>(statement: StatementOf<K>, context: StatementContext): Task<Completion> {
  const { session, sql } = context;
  authorize(statement, session);
  const handling = handle(statement, context);
  if (isSchemaStatement(statement)) yield* beginSchemaChange(statement, session);
  else if (Object.hasOwn(accountChanges, statement.kind)) yield* beginAccountChange(session);
  else return yield* handling;
  return yield* session.changeLog?.define(statement, sql, handling) ?? handling;
}

function* handle<K extends HandledKind>(statement: StatementOf<K>, context: StatementContext): Task<Completion> {
  const outcome = HANDLERS[statement.kind as K](statement, context);
  return 'affectedRows' in outcome ? outcome : yield* outcome;
}

function isSchemaStatement(statement: Statement): statement is SchemaStatement {
  return Object.hasOwn(schemaStatements, statement.kind);
}

/** DDL commits the transaction before it, and is one of its own. Only that on temporary tables does neither. */
function* beginSchemaChange(statement: SchemaStatement, { transaction }: ServerSession): Task<void> {
  if (transaction.readOnly && statement.kind !== 'maintenance') throw readOnlyTransaction();
  if ('temporary' in statement && statement.temporary) return;
  yield* transaction.commitImplicitly();
  transaction.beginStandalone();
}

function* beginAccountChange({ transaction, tables }: ServerSession): Task<void> {
  yield* transaction.commitImplicitly();
  yield* resultOf(tables.lockDatabase('mysql'));
}

/** Counts a statement, and starts the clock on a SELECT that has a time limit. */
function account(statement: DataStatement, { counters, variables, interruption, programs }: ServerSession): void {
  if (statement.kind === 'query') {
    counters.Com_select++;
    const milliseconds = hintedTimeLimit(statement) || variables.maxExecutionTime;
    if (milliseconds > 0 && !programs.running) interruption.limitTime(milliseconds);
  } else if (statement.kind === 'insert') counters[statement.replace ? 'Com_replace' : 'Com_insert']++;
  else if (statement.kind === 'update') counters.Com_update++;
  else if (statement.kind === 'delete') counters.Com_delete++;
}

function hintedTimeLimit({ body }: QueryNode): number {
  if (body.kind !== 'select' || body.hints.length === 0) return 0;
  return Number(body.hints.find((hint) => hint.name === 'max_execution_time')?.args[0] ?? 0);
}
