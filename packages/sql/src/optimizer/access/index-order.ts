import type { BaseTable, SortKey } from '../../binder/tree/query.ts';
import type { IndexFacts } from './table-facts.ts';

/**
 * The direction in which an index gives rows in the order of `keys`, if either does.
 * A column that is `fixed` to one value may be passed over, in the keys and in the index.
 */
export function directionFor(
  keys: readonly SortKey[],
  table: BaseTable,
  index: IndexFacts,
  fixed: { has(column: number): boolean },
): 'forward' | 'reverse' | undefined {
  const parts = (index.order ?? []).filter(({ column }) => !fixed.has(column));
  let reverse: boolean | undefined;
  let matched = 0;
  for (const { expression, descending } of keys) {
    const column = expression.kind === 'column' ? table.columns.indexOf(expression.column) : -1;
    if (fixed.has(column)) continue;
    const part = parts[matched++];
    if (part?.column !== column || part.prefix !== undefined) return undefined;
    const against = descending !== (part.descending ?? false);
    if (against !== (reverse ?? against)) return undefined;
    reverse = against;
  }
  return reverse ? 'reverse' : 'forward';
}
