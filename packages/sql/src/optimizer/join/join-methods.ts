/** The join algorithms, each with its cost, and the choice among them. */
import type { TableHints } from '../../binder/tree/query.ts';
import { COST, cheapest } from '../costs.ts';
import { type Costed, costed, type HashJoin, type JoinType, type Plan, SINGLE_ROW } from '../plan.ts';
import type { Planning } from '../planning.ts';
import type { JoinConditions } from './join-keys.ts';

/** A join's inner side, planned to be read on its own. */
export interface Standalone extends Costed {
  /** It reads nothing from outside itself. */
  readonly invariant: boolean;
}

/** An inner side that can be read on its own, with the conditions that tied it to the outer side taken out. */
export interface Detached {
  readonly rows: Standalone;
  readonly on: JoinConditions;
}

export interface InnerSide {
  readonly join: JoinType;
  /** Planned to run for each outer row. */
  readonly attached: Costed;
  readonly detached: Detached | undefined;
  /** The rows that come out for each outer row. */
  readonly fanOut: number;
  readonly hints: TableHints;
}

export interface Circumstances {
  /** The order of the outer rows has to survive. */
  readonly keepOrder: boolean;
  /** How often the join is taken to run. A hash table that does not change is built only the first time. */
  readonly runs: number;
}

/** What a row is taken to need in a hash table, and packed in a join buffer. */
const HASHED_ROW_BYTES = 150;
const PACKED_ROW_BYTES = 32;

export function bestJoin(outer: Costed, side: InnerSide, how: Circumstances, planning: Planning): Costed {
  const { hints } = side;
  const looped = nestedLoop(side.join, outer, side.attached, side.fanOut);
  const wantsBatches =
    planning.allows('batched_key_access') && planning.allows('mrr') && !planning.allows('mrr_cost_based');
  const forced =
    hints.join ??
    planning.session.preferredJoin ??
    (wantsBatches && !hints.noBatched && !how.keepOrder ? 'batched' : undefined);
  if (forced) {
    const choices = ALGORITHMS[forced](outer, side, { ...how, keepOrder: false }, planning);
    // A plan that cannot obey the hint and keep the order must lose to one that sorts.
    if (choices.length > 0) return how.keepOrder ? { ...looped, cost: Number.POSITIVE_INFINITY } : choices[0];
  }
  const [batched] =
    hints.noBatched || !isBatched(side.attached.plan, planning) ? [] : batchedJoins(outer, side, how, planning);
  // Announced keys keep the order of the outer rows, but for those without a match.
  const keyed = batched && !(how.keepOrder && (side.join === 'left' || side.join === 'anti')) ? batched : looped;
  const penalty = planning.hasLargeTable ? 0 : unindexedPenalty(outer, side);
  const penalized = ({ plan, rows, cost }: Costed): Costed => ({ plan, rows, cost: cost + penalty });
  const plain = startsWithIndex(side.attached.plan) ? keyed : penalized(looped);
  const isUnbeatable = plain.cost <= outer.cost + penalty + outer.rows;
  if (isUnbeatable || !planning.allows('block_nested_loop')) return plain;
  const mayHash = planning.allows('hash_join') && !hints.noHash;
  const buffered = mayHash ? hashJoins : hints.noBlock ? undefined : blockJoins;
  return cheapest([plain, ...(buffered?.(outer, side, how, planning) ?? []).map(penalized)]);
}

const [LEAST_PENALTY, MOST_PENALTY] = [100, 20_000];

/**
 * MySQL charges a join without an index for every pair of rows, and so uses an index wherever it can. Doing the same
 * for small tables costs next to nothing, and gives its plans, with their order of rows and their locks.
 */
function unindexedPenalty(outer: Costed, { detached, attached }: InnerSide): number {
  const pairs = outer.rows * (detached?.rows.rows ?? attached.rows);
  return Math.min(MOST_PENALTY, LEAST_PENALTY + pairs * COST.bufferedRow + outer.rows * COST.seek);
}

function startsWithIndex(plan: Plan): boolean {
  if (plan.kind === 'table-read') return plan.access.kind !== 'scan' && plan.access.kind !== 'index';
  if (plan.kind === 'filter') return startsWithIndex(plan.input);
  return (
    'outer' in plan &&
    startsWithIndex(plan.outer.kind === 'filter' && plan.outer.input === SINGLE_ROW ? plan.inner : plan.outer)
  );
}

/** The plans that an algorithm can make, if any. */
type Algorithm = (outer: Costed, side: InnerSide, how: Circumstances, planning: Planning) => Costed[];

export function nestedLoop(join: JoinType, outer: Costed, inner: Costed, fanOut: number): Costed {
  // A semi-join or an anti-join stops at the first match.
  const share = join === 'semi' || join === 'anti' ? 1 / Math.max(1, inner.rows) : 1;
  const each = Math.max(inner.cost * share, Math.min(inner.cost, COST.seek));
  const plan = { kind: 'nested-loop', join, outer: outer.plan, inner: inner.plan } as const;
  return costed(plan, outer.rows * fanOut, outer.cost + Math.max(1, outer.rows) * each);
}

const blockJoins: Algorithm = (outer, { join, detached, fanOut }, { keepOrder }, planning) => {
  if (!detached || keepOrder) return [];
  const { rows: inner, on } = detached;
  const conditions = [...on.equalities, ...on.others];
  const passes = Math.ceil((Math.max(1, outer.rows) * PACKED_ROW_BYTES) / planning.joinBufferBytes);
  const cost = outer.cost + passes * inner.cost + outer.rows * (1 + inner.rows * COST.bufferedRow);
  return [
    costed({ kind: 'block-join', join, outer: outer.plan, inner: inner.plan, conditions }, outer.rows * fanOut, cost),
  ];
};

/** A locking read may not read ahead, so it is never batched. */
const batchedJoins: Algorithm = (outer, { join, attached, fanOut }, _how, planning) => {
  const { plan: inner } = attached;
  if (inner.kind !== 'table-read' || inner.access.kind !== 'lookup') return [];
  const announcesKeys = isBatched(inner, planning);
  if (inner.table.lock || !(announcesKeys || planning.factsOf(inner.table).hasPositions)) return [];
  const { rows, cost } = nestedLoop(join, outer, attached, fanOut);
  return [costed({ kind: 'batched-join', join, outer: outer.plan, inner, announcesKeys }, rows, cost)];
};

function isBatched(plan: Plan, planning: Planning): boolean {
  if (plan.kind !== 'table-read' || plan.access.kind !== 'lookup') return false;
  const { index } = plan.access;
  return planning.factsOf(plan.table).indexes.some(({ place, batched }) => batched && place === index);
}

/** An inner join may instead keep the rows joined so far, and probe them with the new side's. */
const hashJoins: Algorithm = (outer, { join, detached, fanOut }, how, planning) => {
  if (!detached) return [];
  const { rows: inner, on } = detached;
  const rows = outer.rows * fanOut;
  const plain = hashJoin(join, outer, detached, rows, how, planning);
  if (join !== 'inner' || how.keepOrder || how.runs > 1 || on.keys.length === 0) return plain;
  const keys = on.keys.map((key) => ({ ...key, outer: key.inner, inner: key.outer }));
  const built = { rows: { ...outer, invariant: false }, on: { ...on, keys } };
  const swapped = hashJoin(join, inner, built, rows, how, planning);
  return [...plain, ...swapped.map((one) => ({ ...one, plan: { ...one.plan, swapped: true } }))];
};

function hashJoin(
  join: JoinType,
  outer: Costed,
  { rows: inner, on: { keys, equalities, others: conditions } }: Detached,
  rows: number,
  { keepOrder, runs }: Circumstances,
  planning: Planning,
): Costed<HashJoin>[] {
  const spills = inner.rows * HASHED_ROW_BYTES > planning.hashBytes;
  if (spills && (keepOrder || runs > 1)) return [];
  const { invariant } = inner;
  const building = (inner.cost + inner.rows * COST.hashBuild) / (invariant ? runs : 1);
  const tested = keys.length === 0 ? outer.rows * inner.rows : rows;
  const probing = outer.rows * COST.hashProbe + tested * COST.bufferedRow;
  const cost = outer.cost + building + probing + (spills ? (inner.rows + outer.rows) * COST.spilledRow : 0);
  const plan = {
    kind: 'hash-join',
    join,
    outer: outer.plan,
    inner: inner.plan,
    keys,
    conditions,
    equalities,
    invariant,
    keepsOrder: keepOrder,
  } as const;
  return [costed(plan, rows, cost)];
}

const ALGORITHMS = { block: blockJoins, batched: batchedJoins, hash: hashJoins } as const;
