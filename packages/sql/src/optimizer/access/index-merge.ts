/** Ways to read a table through several indexes at once: the union or intersection of the positions that they give. */
import type { BaseTable } from '../../binder/tree/query.ts';
import type { Expression } from '../../expressions/expression.ts';
import { conjunctsOf } from '../../expressions/traversal.ts';
import { COST, cheapest } from '../costs.ts';
import type { IndexMerge, Lookup, RangeScan } from '../plan.ts';
import type { Planning } from '../planning.ts';
import type { Path } from './path.ts';

const MOST_BRANCHES = 32;

/**
 * @param keyed The table's paths for all of `conditions`.
 * @param pathsFor Its paths for other conditions.
 */
export function mergePaths(
  table: BaseTable,
  conditions: readonly Expression[],
  keyed: readonly Path[],
  pathsFor: (conditions: readonly Expression[]) => readonly Path[],
  planning: Planning,
): Path[] {
  const { indexMerge: wanted, noIndexMerge = [] } = table.hints;
  const facts = planning.factsOf(table);
  if (facts.indexes.length < 2 || !facts.hasPositions || !(wanted || planning.allows('index_merge'))) return [];
  const isAllowed = ({ index, access }: Path): boolean =>
    index !== undefined &&
    access.kind !== 'window' &&
    (wanted?.includes(index.place) ?? true) &&
    !noIndexMerge.includes(index.place);

  const unions = conditions.flatMap((condition) => {
    if (condition.kind !== 'or' || condition.args.length > MOST_BRANCHES) return [];
    if (keyed.some(({ sources }) => sources.includes(condition))) return [];
    const branches: Path[] = [];
    for (const branch of condition.args) {
      const paths = pathsFor(conjunctsOf(branch)).filter(isAllowed);
      if (paths.length === 0) return [];
      branches.push(cheapest(paths.map((path) => ({ path, cost: gatheringCost(path) }))).path);
    }
    const flag = branches.every(({ access }) => access.kind === 'lookup')
      ? 'index_merge_union'
      : 'index_merge_sort_union';
    const rows = Math.min(facts.rows, total(branches.map((branch) => branch.rows)));
    return wanted || planning.allows(flag) ? merged('union', branches, [condition], rows) : [];
  });

  // A locking read would lock the rows of each index, and not only those that they share.
  const lookups = keyed.filter((path) => isAllowed(path) && path.access.kind === 'lookup' && !path.index?.clustered);
  const [first, ...others] = lookups.sort((a, b) => a.rows - b.rows);
  const second = others.find(({ sources }) => !sources.some((source) => first.sources.includes(source)));
  if (!second || table.lock || !(wanted || planning.allows('index_merge_intersection'))) return unions;
  const rows = (first.rows * second.rows) / facts.rows;
  return [...unions, merged('intersect', [first, second], [...first.sources, ...second.sources], rows)];
}

function merged(
  operator: IndexMerge['operator'],
  scans: readonly Path[],
  sources: readonly Expression[],
  rows: number,
): Path {
  return {
    access: { kind: 'merge', operator, scans: scans.map(({ access }) => access as Lookup | RangeScan) },
    sources,
    implied: [],
    rows,
    seeks: scans.length,
    cost: COST.startScan + total(scans.map(gatheringCost)) + rows * COST.indexedRow,
  };
}

function gatheringCost({ seeks, rows }: Path): number {
  return seeks * COST.seek + rows * (COST.indexEntry + COST.hashProbe);
}

function total(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}
