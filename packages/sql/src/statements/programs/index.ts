import type { Task } from '@handlerton/core';
import type { ProgramStatement } from '../../parser/syntax/index.ts';
import type { Completion } from '../../session/result.ts';
import type { StatementContext, StatementHandlers } from '../context.ts';

export const programStatements: StatementHandlers<ProgramStatement['kind']> = {
  call: execute,
  signal: execute,
  'get-diagnostics': execute,
};

function execute(statement: ProgramStatement, { session, parameters, sink }: StatementContext): Task<Completion> {
  return session.programs.execute(statement, parameters, sink);
}
