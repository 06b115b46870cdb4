import type { Context, KeyConflict, Row, RowPosition } from '@handlerton/core';
import type { Transaction } from '../../transaction/transaction.ts';

/** A step is done, has met a duplicate, or must be taken again after a wait. */
export type StepOutcome = undefined | KeyConflict | Promise<void>;

/** An insert (no `before`), a delete (no `after`) or an update, and how far it has got. */
export interface RowChange {
  readonly transaction: Transaction;
  readonly before: Row | undefined;
  readonly after: Row | undefined;
  /** Where `before` is. */
  readonly position: RowPosition;
  readonly rowId: number;
  /** The transaction's count of undo records at the start. */
  readonly mark: number;
  readonly onKeyChange: Context['onKeyChange'];
  step: number;
  /** The last step before which `onKeyChange` was called. */
  toldStep: number;
}
