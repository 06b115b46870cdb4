/** What the `handlerton` command needs. It is no part of the public API, and may change in any release. */
import type { CompareOptions, Comparison } from './comparison/types.ts';

export { type Cell, Console, type Display, type Heading, type Summary } from './api/console.ts';

/** Loaded only for `inspect`. */
export const logInspector = (): Promise<typeof import('./binlog/inspect.ts')> => import('./binlog/inspect.ts');
export type * from './comparison/types.ts';

/** Loaded when it is wanted, since most programs never compare. */
export async function runComparison(
  source: string | Uint8Array | undefined,
  options: CompareOptions,
): Promise<Comparison> {
  return (await import('./comparison/comparison.ts')).runComparison(source, options);
}
