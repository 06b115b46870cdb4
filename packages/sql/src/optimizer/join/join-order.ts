/**
 * Chooses the order of a nest's members. A plan grows one member at a time, and each condition is tested as soon as
 * its columns are there. Sets of members are bit masks.
 *
 * For a few members, dynamic programming keeps the best plan for every subset. For more, the plan grows greedily.
 */
import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import { COST } from '../costs.ts';
import { type Costed, filtered, SINGLE_ROW } from '../plan.ts';

/** A member, as the search sees it. */
export interface Joinable {
  readonly gives: readonly Column[];
  /** The members that give these have to come first. */
  readonly needs: Iterable<Column>;
  /** The cheapest way to join it to `outer`, or to read it first if there is none. */
  join(outer: Costed | undefined, step: Step): Costed;
}

export interface Step {
  /** The conditions that can be tested now and could not before. */
  readonly conditions: readonly Expression[];
  /** Those of them that read no other member. */
  readonly local: readonly Expression[];
  /** The order of the outer rows has to survive. */
  readonly keepOrder: boolean;
}

/** Plans the first member so that it gives a wanted order, if it can. */
export type OrderedStart = (member: Joinable, step: Step) => Costed | undefined;

interface Partial {
  readonly members: bigint;
  readonly costed: Costed | undefined;
}

const MOST_EXHAUSTIVE = 8;
const MOST_RESTARTS = 16;

export class JoinOrder {
  readonly #all: bigint;
  readonly #needs: readonly bigint[];
  /** For each member, the conditions that read it, with all the members that each reads. */
  readonly #conditions: readonly (readonly { condition: Expression; members: bigint }[])[];
  readonly #upFront: readonly Expression[];

  constructor(
    private readonly members: readonly Joinable[],
    conditions: readonly Expression[],
  ) {
    const bits = new Map(members.flatMap((member, i) => member.gives.map((column) => [column, bit(i)] as const)));
    const maskOf = (columns: Iterable<Column>): bigint =>
      [...columns].reduce((mask, c) => mask | (bits.get(c) ?? 0n), 0n);
    this.#all = bit(members.length) - 1n;
    this.#needs = members.map((member, i) => maskOf(member.needs) & ~bit(i));
    const masked = conditions.map((condition) => ({
      condition,
      members: maskOf(columnsOf([condition])) || (isVolatile(condition) ? this.#all : 0n),
    }));
    this.#conditions = members.map((_, i) => masked.filter((one) => one.members & bit(i)));
    this.#upFront = masked.flatMap((one) => (one.members === 0n ? one.condition : []));
  }

  cheapest(): Costed {
    return this.#guarded(this.#search(this.#extensions({ members: 0n, costed: undefined }, false), false));
  }

  ordered(start: OrderedStart): Costed | undefined {
    const starts = this.members.flatMap((member, i) => {
      const costed = this.#needs[i] === 0n ? start(member, this.#step(0n, i, true)) : undefined;
      return costed ? { members: bit(i), costed } : [];
    });
    return starts.length > 0 ? this.#guarded(this.#search(starts, true)) : undefined;
  }

  /** Conditions that read no member are tested once, before anything is read. */
  #guarded(joined: Costed | undefined): Costed {
    const guard = filtered(SINGLE_ROW, this.#upFront);
    if (!joined) return { plan: guard, rows: 1, cost: 0 };
    if (this.#upFront.length === 0) return joined;
    return { ...joined, plan: { kind: 'nested-loop', join: 'inner', outer: guard, inner: joined.plan } };
  }

  #search(starts: readonly Partial[], keepOrder: boolean): Costed | undefined {
    if (starts.length === 0) return undefined;
    if (this.members.length <= MOST_EXHAUSTIVE) return this.#exhaustive(starts, keepOrder);
    const tried = this.members.length <= MOST_RESTARTS ? starts : [mostPromising(starts)];
    return mostPromising(tried.map((start) => this.#greedy(start, keepOrder))).costed;
  }

  #exhaustive(starts: readonly Partial[], keepOrder: boolean): Costed | undefined {
    let level = starts;
    while (level[0].members !== this.#all) {
      const best = new Map<bigint, Partial>();
      for (const partial of level.flatMap((shorter) => this.#extensions(shorter, keepOrder))) {
        const rival = best.get(partial.members);
        if (!rival || outlook(partial) < outlook(rival)) best.set(partial.members, partial);
      }
      level = [...best.values()];
    }
    return level[0].costed;
  }

  #greedy(start: Partial, keepOrder: boolean): Partial {
    let partial = start;
    while (partial.members !== this.#all) partial = mostPromising(this.#extensions(partial, keepOrder));
    return partial;
  }

  #extensions({ members, costed }: Partial, keepOrder: boolean): Partial[] {
    return this.members.flatMap((member, i) => {
      if (members & bit(i) || this.#needs[i] & ~members) return [];
      return { members: members | bit(i), costed: member.join(costed, this.#step(members, i, keepOrder)) };
    });
  }

  #step(joined: bigint, next: number, keepOrder: boolean): Step {
    const missing = ~(joined | bit(next));
    const ready = this.#conditions[next].filter(({ members }) => (members & missing) === 0n);
    return {
      conditions: ready.map(({ condition }) => condition),
      local: ready.flatMap(({ condition, members }) => (members === bit(next) ? condition : [])),
      keepOrder,
    };
  }
}

function bit(member: number): bigint {
  return 1n << BigInt(member);
}

/** The cost so far, and something for each row, which the members still to come will pay for. */
function outlook({ costed }: Partial): number {
  return costed ? costed.cost + costed.rows * COST.hashProbe : 0;
}

function mostPromising(partials: readonly Partial[]): Partial {
  return partials.reduce((best, partial) => (outlook(partial) < outlook(best) ? partial : best));
}
