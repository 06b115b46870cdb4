import type { CompareOptions, Comparison } from '@handlerton/sql/internal';
import { withBuiltIn } from './open.ts';

export type { CompareOptions, Comparison };

/**
 * Plays a SQL script or a file of scenarios on several engines, join algorithms or isolation levels, each in a new
 * database in memory, and tells where they differ. With no text, it plays a tour of the engines.
 *
 * @example
 * const script = 'create table t (id int); begin; insert into t values (1); rollback; select * from t';
 * const { scenarios } = await compare(script, { engines: ['InnoDB', 'MyISAM'] });
 * const surprises = scenarios[0].steps.filter((step) => step.differences.length > 0);
 */
export async function compare(text?: string | Uint8Array, options: CompareOptions = {}): Promise<Comparison> {
  if (typeof options !== 'object') throw new TypeError("The options are an object, such as { engines: ['InnoDB'] }");
  const { runComparison } = await import('@handlerton/sql/internal');
  return runComparison(text, { ...options, plugins: withBuiltIn(options.plugins) });
}
