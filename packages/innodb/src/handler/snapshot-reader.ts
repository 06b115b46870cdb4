import type { Session } from '@handlerton/core';
import type { TransactionParts } from './innodb-transaction.ts';
import { InnodbTransaction } from './innodb-transaction.ts';

const OPTIONS = { isolation: 'REPEATABLE-READ', readOnly: true, singleStatement: true, snapshotNow: true } as const;

/** A transaction for the engine's own reading, with a snapshot of this moment. Its `commit` never waits. */
export function snapshotReader(parts: TransactionParts, session: Session): InnodbTransaction {
  return new InnodbTransaction(parts, session, OPTIONS);
}
