import type { Task } from '@handlerton/core';
import type { Completion } from '../../session/result.ts';
import { DONE, type StatementContext, type StatementHandlers, type StatementOf } from '../context.ts';

type Kind = 'begin' | 'commit' | 'rollback' | 'savepoint' | 'rollback-to' | 'release-savepoint';

export const transactionStatements: StatementHandlers<Kind> = {
  *begin({ readOnly, consistentSnapshot }, { session }) {
    const { transaction } = session;
    session.counters.Com_begin++;
    yield* transaction.commitImplicitly();
    session.tables.explicit.unlockTables();
    transaction.begin({ readOnly });
    if (consistentSnapshot) transaction.takeSnapshot(session.engines.all);
    return DONE;
  },
  commit: complete,
  rollback: complete,
  savepoint({ name }, { session }) {
    session.transaction.setSavepoint(name);
    return DONE;
  },
  *'rollback-to'({ name }, { session }) {
    yield* session.transaction.rollbackToSavepoint(name);
    return DONE;
  },
  'release-savepoint'({ name }, { session }) {
    session.transaction.releaseSavepoint(name);
    return DONE;
  },
};

function* complete(statement: StatementOf<'commit' | 'rollback'>, { session }: StatementContext): Task<Completion> {
  const { transaction } = session;
  const { isolation, readOnly } = transaction;
  const byDefault = session.variable('completion_type');
  session.counters[statement.kind === 'commit' ? 'Com_commit' : 'Com_rollback']++;
  yield* transaction.end(statement.kind);
  if (statement.chain ?? byDefault === 'CHAIN') {
    session.tables.explicit.unlockTables();
    transaction.begin({ isolation, readOnly });
  }
  session.released = statement.release ?? byDefault === 'RELEASE';
  return DONE;
}
