/** How each kind of member can be joined to the rows before it. */
import type { BaseTable, InnerNest } from '../../binder/tree/query.ts';
import { columnsGivenBy, outerColumnsOfNest } from '../../binder/tree/query-columns.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import { AccessPaths } from '../access/access-paths.ts';
import { selectivity } from '../access/selectivity.ts';
import { COST, cheapest } from '../costs.ts';
import { type Costed, filtered, SINGLE_ROW } from '../plan.ts';
import type { Planning } from '../planning.ts';
import { type JoinConditions, joinConditions } from './join-keys.ts';
import { hashJoin, nestedLoop, type Standalone, swappedHashJoin } from './join-methods.ts';
import type { Joinable, Step } from './join-order.ts';

export class TableJoinable implements Joinable {
  readonly gives: readonly Column[];
  readonly needs: readonly Column[];
  readonly #own: ReadonlySet<Column>;
  readonly #paths: { conditions: readonly Expression[]; paths: AccessPaths; cheapest: Costed }[] = [];

  constructor(
    private readonly table: BaseTable,
    private readonly read: ReadonlySet<Column> | undefined,
    private readonly planning: Planning,
  ) {
    this.gives = columnsGivenBy(table);
    this.needs = table.after ?? [];
    this.#own = new Set(this.gives);
    planning.factsOf(table);
  }

  /** The search comes back with the same conditions many times. */
  accessFor(conditions: readonly Expression[]): { paths: AccessPaths; cheapest: Costed } {
    const isSame = (known: readonly Expression[]): boolean =>
      known.length === conditions.length && known.every((condition, i) => condition === conditions[i]);
    const known = this.#paths.find((entry) => isSame(entry.conditions));
    if (known) return known;
    const paths = new AccessPaths(this.table, conditions, this.read, this.planning);
    const entry = { conditions, paths, cheapest: paths.cheapest() };
    this.#paths.push(entry);
    return entry;
  }

  join(outer: Costed | undefined, step: Step): Costed {
    const { paths, cheapest: inner } = this.accessFor(step.conditions);
    if (!outer) return inner;
    const looped = nestedLoop('inner', outer, inner, inner.rows);
    // Reading the whole table into a hash would lock rows that MySQL's lookups leave alone.
    if (this.table.lock && paths.hasLookup) return looped;
    const alone = { ...this.accessFor(step.local).cheapest, invariant: readOnly(step.local, this.#own) };
    return cheapest([looped, ...hashJoins(outer, alone, this.#own, step, inner.rows)]);
  }
}

export interface DerivedShape {
  readonly gives: readonly Column[];
  readonly needs: readonly Column[];
  /** It reads another member of its nest. */
  readonly lateral: boolean;
  /** Its nest runs many times, so its rows are worth keeping. */
  readonly repeated: boolean;
}

export class DerivedJoinable implements Joinable {
  readonly gives: readonly Column[];
  readonly needs: readonly Column[];
  readonly #own: ReadonlySet<Column>;

  constructor(
    private readonly rows: Standalone,
    private readonly shape: DerivedShape,
    private readonly planning: Planning,
  ) {
    this.gives = shape.gives;
    this.needs = shape.needs;
    this.#own = new Set(shape.gives);
  }

  join(outer: Costed | undefined, step: Step): Costed {
    const { rows, planning } = this;
    if (!outer)
      return narrowed(this.shape.repeated && rows.invariant ? materialized(rows) : rows, step.conditions, planning);
    const all = narrowed(rows, step.conditions, planning);
    if (this.shape.lateral) return nestedLoop('inner', outer, all, all.rows);
    const invariant = rows.invariant && readOnly(step.local, this.#own);
    const source = rows.invariant && !invariant ? materialized(rows) : rows;
    const keepOrder = step.keepOrder || this.shape.repeated;
    const alone = { ...narrowed(source, step.local, planning), invariant };
    return cheapest(hashJoins(outer, alone, this.#own, { ...step, keepOrder }, all.rows));
  }
}

/** An inner nest that can be read on its own, with the conditions that tied it to its siblings taken out. */
export interface Detached {
  readonly rows: Standalone;
  readonly on: JoinConditions;
}

export class NestJoinable implements Joinable {
  readonly gives: readonly Column[];
  readonly needs: readonly Column[];

  /** @param attached The inner nest, planned to run for each outer row. */
  constructor(
    readonly member: InnerNest,
    private readonly attached: Costed,
    readonly detached: Detached | undefined,
    private readonly planning: Planning,
  ) {
    this.gives = columnsGivenBy(member);
    this.needs = [...outerColumnsOfNest(member.nest), ...(member.after ?? [])];
  }

  join(outer: Costed | undefined, step: Step): Costed {
    const { join } = this.member;
    const { attached, detached } = this;
    const matched = Math.min(1, attached.rows);
    const fanOut = { left: Math.max(1, attached.rows), semi: matched, anti: Math.max(0.1, 1 - matched) }[join];
    const left = outer ?? { plan: SINGLE_ROW, rows: 1, cost: 0 };
    const hashed = detached ? [hashJoin(join, left, detached.rows, detached.on, fanOut)] : [];
    return narrowed(cheapest([nestedLoop(join, left, attached, fanOut), ...hashed]), step.conditions, this.planning);
  }
}

function hashJoins(outer: Costed, inner: Standalone, own: ReadonlySet<Column>, step: Step, fanOut: number): Costed[] {
  const on = joinConditions(
    step.conditions.filter((condition) => !step.local.includes(condition)),
    own,
  );
  const plain = hashJoin('inner', outer, inner, on, fanOut);
  return step.keepOrder || on.keys.length === 0 ? [plain] : [plain, swappedHashJoin(outer, inner, on, fanOut)];
}

function narrowed({ plan, rows, cost }: Costed, conditions: readonly Expression[], planning: Planning): Costed {
  return { plan: filtered(plan, conditions), rows: rows * selectivity(conditions, planning), cost };
}

function materialized({ plan, rows }: Costed): Costed {
  return { plan: { kind: 'materialize', input: plan }, rows, cost: rows * COST.bufferedRow };
}

function readOnly(conditions: readonly Expression[], columns: ReadonlySet<Column>): boolean {
  return !conditions.some(isVolatile) && [...columnsOf(conditions)].every((column) => columns.has(column));
}
