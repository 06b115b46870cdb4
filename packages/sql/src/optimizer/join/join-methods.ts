/** The join algorithms, each with its cost. `fanOut` is the number of rows that come out for each outer row. */
import { COST } from '../costs.ts';
import type { Costed, JoinType } from '../plan.ts';
import type { JoinConditions } from './join-keys.ts';

/** A join's inner side, planned to be read on its own. */
export interface Standalone extends Costed {
  /** It reads nothing from outside itself. */
  readonly invariant: boolean;
}

export function nestedLoop(join: JoinType, outer: Costed, inner: Costed, fanOut: number): Costed {
  // A semi-join or an anti-join stops at the first match.
  const share = join === 'semi' || join === 'anti' ? 1 / Math.max(1, inner.rows) : 1;
  const each = Math.max(inner.cost * share, Math.min(inner.cost, COST.seek));
  return {
    plan: { kind: 'nested-loop', join, outer: outer.plan, inner: inner.plan },
    rows: outer.rows * fanOut,
    cost: outer.cost + Math.max(1, outer.rows) * each,
  };
}

export function hashJoin(join: JoinType, outer: Costed, inner: Standalone, on: JoinConditions, fanOut: number): Costed {
  const { keys, others: conditions } = on;
  const tested = keys.length === 0 ? inner.rows : fanOut;
  return {
    plan: {
      kind: 'hash-join',
      join,
      outer: outer.plan,
      inner: inner.plan,
      keys,
      conditions,
      invariant: inner.invariant,
      keepsOrder: true,
    },
    rows: outer.rows * fanOut,
    cost:
      outer.cost + inner.cost + inner.rows * COST.hashBuild + outer.rows * (COST.hashProbe + tested * COST.bufferedRow),
  };
}

/** An inner hash join that keeps the rows joined so far, and probes them with the new side's. */
export function swappedHashJoin(outer: Costed, inner: Costed, on: JoinConditions, fanOut: number): Costed {
  const keys = on.keys.map((key) => ({ ...key, outer: key.inner, inner: key.outer }));
  const rows = outer.rows * fanOut;
  return hashJoin('inner', inner, { ...outer, invariant: false }, { ...on, keys }, rows / Math.max(inner.rows, 1e-9));
}
