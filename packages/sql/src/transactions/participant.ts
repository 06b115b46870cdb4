import type {
  Engine,
  SavepointTransaction,
  Session,
  Transaction,
  TransactionalEngine,
  TransactionOptions,
  TwoPhaseEngine,
} from '@handlerton/core';

/**
 * One engine as one connection uses it. It lasts as long as the connection, and is the `Context` of every call to the
 * engine's tables, so a statement allocates none.
 */
export class Participant {
  /** The engine's share of the connection's transaction, once it has joined. */
  transaction: Transaction | undefined = undefined;
  /** `beginStatement` has been called, and `endStatement` is owed. */
  inStatement = false;
  readonly transactional: boolean;

  constructor(
    readonly session: Session,
    readonly engine: Engine,
  ) {
    this.transactional = 'begin' in engine;
  }

  begin(options: TransactionOptions): Transaction {
    this.transaction = (this.engine as TransactionalEngine).begin(this.session, options);
    return this.transaction;
  }

  /** Takes the engine out of the transaction, and gives its share to be committed or rolled back. */
  leave(): Transaction | undefined {
    const { transaction } = this;
    this.transaction = undefined;
    this.inStatement = false;
    return transaction;
  }
}

export function hasSavepoints(transaction: Transaction | undefined): transaction is SavepointTransaction {
  return transaction !== undefined && 'savepoint' in transaction;
}

export function isTwoPhase(engine: Engine): engine is TwoPhaseEngine {
  return 'flushLogs' in engine;
}
