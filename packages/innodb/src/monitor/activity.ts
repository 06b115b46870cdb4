import type { Session } from '@handlerton/core';
import type { StatementLock } from '../lock/statement-lock.ts';
import type { Transaction } from '../transaction/transaction.ts';

/** A connection's transaction, with what the system tables say of it. */
export interface ObservedTransaction extends Transaction {
  readonly session: Session;
  readonly readOnly: boolean;
  readonly startedAt: number;
  readonly waitingSince: number | undefined;
  readonly rollingBack: boolean;
  readonly weight: number;
  /** The AUTO-INC locks that it holds or waits for. */
  readonly statementLocks: readonly StatementLock[];
}

/** What transactions are doing and have done, for SHOW STATUS and the system tables. */
export class Activity {
  /** The transactions that hold a lock, or a snapshot for more than one statement. */
  readonly transactions: Set<ObservedTransaction> = new Set();
  readonly rows: { inserted: number; updated: number; deleted: number } = { inserted: 0, updated: 0, deleted: 0 };
  readonly waits: { count: number; current: number; milliseconds: number; longest: number } = {
    count: 0,
    current: 0,
    milliseconds: 0,
    longest: 0,
  };
  deadlocks = 0;
  latestDeadlock: string | undefined = undefined;

  waitBegan(): void {
    this.waits.count++;
    this.waits.current++;
  }

  waitEnded(milliseconds: number): void {
    const { waits } = this;
    waits.current--;
    waits.milliseconds += milliseconds;
    waits.longest = Math.max(waits.longest, milliseconds);
  }
}
