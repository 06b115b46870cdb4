import type { Expression } from '../../expressions/expression.ts';
import type { Access } from '../plan.ts';
import type { IndexFacts } from './table-facts.ts';

/** One way to read a table. */
export interface Path {
  readonly access: Access;
  readonly index?: IndexFacts;
  /** The conditions that narrow it. */
  readonly sources: readonly Expression[];
  /** Those of them that every row it gives is sure to meet. */
  readonly implied: readonly Expression[];
  /** A guess at the rows that it reads. */
  readonly rows: number;
  readonly seeks: number;
  /** Present if it does not follow from the rows and the seeks. */
  readonly cost?: number;
  /** Asks the engine for a better guess at the rows. */
  dive?(): number | undefined;
}
