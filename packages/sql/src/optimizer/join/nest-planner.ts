import type { BaseTable, InnerNest, Member, Nest, Query, SortKey } from '../../binder/tree/query.ts';
import { allMembers, columnsGivenBy, outerColumnsOf, outerColumnsOfNest } from '../../binder/tree/query-columns.ts';
import type { Column, Comparison, Expression } from '../../expressions/expression.ts';
import { reference } from '../../expressions/index.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import { COST, cheapest } from '../costs.ts';
import { type Costed, projected } from '../plan.ts';
import type { Planning } from '../planning.ts';
import { joinConditions } from './join-keys.ts';
import { type Joinable, JoinOrder } from './join-order.ts';
import { DerivedJoinable, type Detached, NestJoinable, TableJoinable } from './joinables.ts';

/** What the nests of one query block are planned with. */
export interface Block {
  readonly planning: Planning;
  /** Every column that the block reads. */
  readonly read: ReadonlySet<Column>;
  /** The tables whose rows the statement changes. */
  readonly changed: readonly BaseTable[];
  planQuery(query: Query): Costed;
}

/** Plans the FROM clause of one block. */
export class NestPlanner {
  /** An inner nest is planned in two ways, and without this each level of nesting would double the work. */
  readonly #joinables = new Map<Member, Joinable>();

  constructor(private readonly block: Block) {}

  cheapest(nest: Nest): Costed {
    const members = this.#membersOf(nest);
    const orders = [new JoinOrder(members, nest.conditions), ...this.#drivenBySemiJoins(members, nest.conditions)];
    return cheapest(orders.map((order) => order.cheapest()));
  }

  /** The cheapest plan that gives its rows in an order without a sort, if there is one. */
  ordered(nest: Nest, keys: readonly SortKey[]): Costed | undefined {
    return new JoinOrder(this.#membersOf(nest), nest.conditions).ordered((member, { conditions }) =>
      member instanceof TableJoinable ? member.accessFor(conditions).paths.ordered(keys) : undefined,
    );
  }

  #membersOf(nest: Nest): Joinable[] {
    for (const member of allMembers(nest)) if (member.kind === 'table') this.block.planning.factsOf(member);
    return nest.members.map((member) => {
      const joinable = this.#joinables.get(member) ?? this.#joinable(member, nest);
      this.#joinables.set(member, joinable);
      return joinable;
    });
  }

  #joinable(member: Member, nest: Nest): Joinable {
    const { planning, read, changed } = this.block;
    if (member.kind === 'table') {
      return new TableJoinable(member, changed.some(({ use }) => use === member.use) ? undefined : read, planning);
    }
    const siblings = new Set(nest.members.flatMap((other) => (other === member ? [] : columnsGivenBy(other))));
    if (member.kind === 'nest') {
      return new NestJoinable(member, this.cheapest(member.nest), this.#detached(member, siblings), planning);
    }
    const outer = [...outerColumnsOf(member.query)];
    const shape = {
      gives: member.query.columns,
      needs: [...outer, ...(member.after ?? [])],
      lateral: outer.some((column) => siblings.has(column)),
      repeated: outerColumnsOfNest(nest).size > 0,
    };
    return new DerivedJoinable(
      { ...this.block.planQuery(member.query), invariant: outer.length === 0 },
      shape,
      planning,
    );
  }

  #detached(member: InnerNest, siblings: ReadonlySet<Column>): Detached | undefined {
    const { members, conditions } = member.nest;
    const readsSibling = (columns: Set<Column>): boolean => [...columns].some((column) => siblings.has(column));
    const ties = conditions.filter((condition) => readsSibling(columnsOf([condition])) || isVolatile(condition));
    const rest = { members, conditions: conditions.filter((condition) => !ties.includes(condition)) };
    const outer = outerColumnsOfNest(rest);
    const locksByLookup = allMembers(rest).some(
      (one) => one.kind === 'table' && one.lock && this.#hasLookup(one, conditions),
    );
    if (readsSibling(outer) || (ties.length > 0 && locksByLookup)) return undefined;
    return {
      rows: { ...this.cheapest(rest), invariant: outer.size === 0 },
      on: joinConditions(ties, new Set(columnsGivenBy(member))),
    };
  }

  #hasLookup(table: BaseTable, conditions: readonly Expression[]): boolean {
    const joinable = this.#joinables.get(table);
    return joinable instanceof TableJoinable && joinable.accessFor(conditions).paths.hasLookup;
  }

  /**
   * A semi-join on equalities alone is also an inner join with the distinct values of its inner side. In that form it
   * can come first, and look up a few rows of a large table.
   */
  #drivenBySemiJoins(members: readonly Joinable[], conditions: readonly Expression[]): JoinOrder[] {
    const drivers = members.map((member) => (member instanceof NestJoinable ? this.#asDriver(member) : undefined));
    if (drivers.every((driver) => !driver)) return [];
    const equalities = drivers.flatMap((driver) => driver?.equalities ?? []);
    return [
      new JoinOrder(
        members.map((member, i) => drivers[i]?.joinable ?? member),
        [...conditions, ...equalities],
      ),
    ];
  }

  #asDriver({ member, detached }: NestJoinable): { joinable: Joinable; equalities: Comparison[] } | undefined {
    if (member.join !== 'semi' || !detached || detached.on.keys.length === 0 || detached.on.others.length > 0)
      return undefined;
    const { rows, on } = detached;
    const computed = on.keys.map(({ inner, domain }) => ({
      column: { name: 'key', type: domain, nullable: inner.nullable },
      expression: inner,
    }));
    const columns = computed.map(({ column }) => column);
    const distinct = {
      ...rows,
      plan: { kind: 'distinct', input: projected(rows.plan, computed), columns } as const,
      cost: rows.cost + rows.rows * COST.hashBuild,
    };
    const shape = { gives: columns, needs: [], lateral: false, repeated: false };
    return {
      joinable: new DerivedJoinable(distinct, shape, this.block.planning),
      equalities: on.keys.map(({ outer }, i) => ({
        ...(on.equalities[i] as Comparison),
        left: outer,
        right: reference(columns[i]),
      })),
    };
  }
}
