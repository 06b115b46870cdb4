import type { Log, Wait } from '@handlerton/core';
import type { Rollback } from '../row/write/rollback.ts';
import { Transaction } from '../transaction/transaction.ts';
import type { TransactionSystem } from '../transaction/transaction-system.ts';
import type { UndoSegment, UnfinishedLog } from '../undo/undo-segment.ts';

/** A transaction that was running when the engine stopped. It is rolled back before anyone else can start. */
class InterruptedTransaction extends Transaction {
  constructor(system: TransactionSystem, segment: UndoSegment, log: UnfinishedLog) {
    super(system, undefined, 'REPEATABLE-READ');
    this.adoptLog(log.transactionId, segment);
    this.undoCount = log.records;
  }

  override block(): Wait {
    throw new Error('A rollback never waits for a lock');
  }

  async rollBack(rollback: Rollback): Promise<void> {
    await rollback.to(this, 0, false);
    this.endLog(this.undoLog());
  }
}

/** Reads the undo segments, and rolls back every transaction that had not committed. */
export async function recoverTransactions(system: TransactionSystem, rollback: Rollback, log: Log): Promise<void> {
  const unfinished: [UndoSegment, UnfinishedLog][] = [];
  for (const segment of system.systemSpace.segments) {
    const found = segment.load();
    if (found) unfinished.push([segment, found]);
    else system.returnSegment(segment);
  }
  unfinished.sort(([, a], [, b]) => a.transactionId - b.transactionId);
  const transactions = unfinished.map(([segment, found]) => new InterruptedTransaction(system, segment, found));
  for (const transaction of transactions) await transaction.rollBack(rollback);
  if (transactions.length > 0) log.info(`InnoDB rolled back ${transactions.length} unfinished transactions`);
}
