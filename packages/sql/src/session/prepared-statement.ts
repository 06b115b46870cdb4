import type { Statement } from '../parser/syntax/index.ts';
import type { ResultColumn } from './result.ts';

/** A statement that has been parsed and checked, to be run with parameters. */
export interface PreparedStatement {
  readonly sql: string;
  readonly statement: Statement;
  readonly parameterCount: number;
  /** Those of its result, as far as they can be known before it runs. */
  readonly columns: readonly ResultColumn[];
}
