import {
  type BaseTable,
  boundSubquery,
  type InnerNest,
  type Member,
  type Nest,
  type Query,
  type SortKey,
} from '../../binder/tree/query.ts';
import { allMembers, columnsGivenBy, outerColumnsOf, outerColumnsOfNest } from '../../binder/tree/query-columns.ts';
import type { Column, Comparison, Expression } from '../../expressions/expression.ts';
import { reference } from '../../expressions/index.ts';
import { columnsOf, isVolatile, someExpression } from '../../expressions/traversal.ts';
import type { AccessPaths } from '../access/access-paths.ts';
import { distinctValues } from '../access/selectivity.ts';
import { COST, cheapest } from '../costs.ts';
import { type Costed, costed, projected } from '../plan.ts';
import type { Planning } from '../planning.ts';
import { joinConditions } from './join-keys.ts';
import type { Detached } from './join-methods.ts';
import { type Joinable, JoinOrder, type Step } from './join-order.ts';
import { conditionJoinable, derivedJoinable, NestJoinable, TableJoinable } from './joinables.ts';

/** What the nests of one query block are planned with. */
export interface Block {
  readonly planning: Planning;
  /** Every column that the block reads. */
  readonly read: ReadonlySet<Column>;
  /** The tables whose rows the statement changes. */
  readonly changed: readonly BaseTable[];
  planQuery(query: Query): Costed;
}

/** A nest's members and conditions, in one of the forms that it can be planned in. */
interface Form {
  readonly members: readonly Joinable[];
  readonly conditions: readonly Expression[];
}

/** How often a block that reads the row of another is taken to run. */
const CORRELATED_RUNS = 20;

function runsOf(nest: Nest): number {
  return outerColumnsOfNest(nest).size > 0 ? CORRELATED_RUNS : 1;
}

/** Plans the FROM clause of one block. */
export class NestPlanner {
  /** An inner nest is planned in two ways, and without this each level of nesting would double the work. */
  readonly #joinables = new Map<Member, Joinable>();

  constructor(private readonly block: Block) {}

  cheapest(nest: Nest): Costed {
    return this.#cheapest(nest, runsOf(nest));
  }

  /** The cheapest plan that gives its rows in an order without a sort, if there is one. */
  ordered(nest: Nest, keys: readonly SortKey[]): Costed | undefined {
    const pathsOf = (member: Joinable, { conditions }: Step): AccessPaths | undefined =>
      member instanceof TableJoinable ? member.accessFor(conditions).paths : undefined;
    return new JoinOrder(this.#membersOf(nest), nest.conditions, runsOf(nest), this.block.planning).ordered({
      single: (member, step) => (nest.members.length > 1 ? pathsOf(member, step)?.single() : undefined),
      ordered: (member, step) => pathsOf(member, step)?.ordered(keys),
    });
  }

  #cheapest(nest: Nest, runs: number): Costed {
    const written = this.#withDearConditionsPlaced(nest, this.#membersOf(nest));
    const forms = [written, ...this.#drivenBySemiJoins(written)];
    return cheapest(
      forms.map(({ members, conditions }) => new JoinOrder(members, conditions, runs, this.block.planning).cheapest()),
    );
  }

  /** Those are the ones with a subquery that runs for each row, unless an index could look up its result. */
  #withDearConditionsPlaced(nest: Nest, members: readonly Joinable[]): Form {
    const { planning } = this.block;
    if (members.length < 2 || !planning.sampling || allMembers(nest).some((one) => one.kind === 'table' && one.lock))
      return { members, conditions: nest.conditions };
    const isIndexed = (side: Expression): boolean => distinctValues(side, planning) !== undefined;
    const isDear = (condition: Expression): boolean =>
      someExpression(
        condition,
        (part) => part.kind === 'subquery' && part.args.length > boundSubquery(part).operands.length,
      ) &&
      !isVolatile(condition) &&
      !(condition.kind === 'comparison' && [condition.left, condition.right].some(isIndexed));
    const dear = nest.conditions.filter(isDear);
    return {
      members: [...members, ...dear.map((one) => conditionJoinable(one, COST.subquery, planning))],
      conditions: nest.conditions.filter((one) => !dear.includes(one)),
    };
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
      return new NestJoinable(member, this.#cheapest(member.nest, 1), this.#detached(member, siblings), planning);
    }
    const outer = [...outerColumnsOf(member.query)];
    const shape = {
      name: member.alias,
      hints: member.hints,
      hintedAfter: member.hintedAfter,
      gives: member.query.columns,
      needs: [...outer, ...(member.after ?? [])],
      lateral: outer.some((column) => siblings.has(column)),
      repeated: outerColumnsOfNest(nest).size > 0,
    };
    const { plan: input, rows, cost } = this.block.planQuery(member.query);
    const marked = costed(
      { kind: 'derived', alias: member.alias, input, columns: shape.gives, dependent: outer.length > 0 },
      rows,
      cost,
    );
    return derivedJoinable({ ...marked, invariant: outer.length === 0 }, shape, planning);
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
      rows: { ...this.#cheapest(rest, 1), invariant: outer.size === 0 },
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
  #drivenBySemiJoins({ members, conditions }: Form): Form[] {
    if (!this.block.planning.allows('materialization')) return [];
    const drivers = members.map((member) => (member instanceof NestJoinable ? this.#asDriver(member) : undefined));
    if (drivers.every((driver) => !driver)) return [];
    const equalities = drivers.flatMap((driver) => driver?.equalities ?? []);
    return [
      {
        members: members.map((member, i) => drivers[i]?.joinable ?? member),
        conditions: [...conditions, ...equalities],
      },
    ];
  }

  #asDriver({
    member,
    detached,
    name,
    avoidsLead,
  }: NestJoinable): { joinable: Joinable; equalities: Comparison[] } | undefined {
    if (
      member.join !== 'semi' ||
      avoidsLead ||
      !detached ||
      detached.on.keys.length === 0 ||
      detached.on.others.length > 0
    )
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
    const shape = { name, gives: columns, needs: [], lateral: false, repeated: false };
    return {
      joinable: derivedJoinable(distinct, shape, this.block.planning),
      equalities: on.keys.map(({ outer }, i) => ({
        ...(on.equalities[i] as Comparison),
        left: outer,
        right: reference(columns[i]),
      })),
    };
  }
}
