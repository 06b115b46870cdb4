/** Which columns the parts of a bound query give, and which they read. */

import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import type { Aggregate, Member, Nest, Query, Select } from './query.ts';
import { windowInputs } from './window.ts';

export function columnsGivenBy(member: Member): readonly Column[] {
  switch (member.kind) {
    case 'table':
      return [...member.columns, member.position];
    case 'derived':
      return member.query.columns;
    case 'nest':
      return member.nest.members.flatMap(columnsGivenBy);
  }
}

/** The members of a nest, and of the nests within it. */
export function allMembers(nest: Nest): Member[] {
  return nest.members.flatMap((member) => (member.kind === 'nest' ? [member, ...allMembers(member.nest)] : member));
}

export function aggregateInputs({ function: { args }, order }: Aggregate): Expression[] {
  return [...args, ...order.map((key) => key.expression)];
}

/** What a block evaluates after its joins. */
export function expressionsAfterJoins({ grouping, having, windows = [], outputs, order }: Select): Expression[] {
  return [
    ...(grouping?.keys.map((key) => key.expression) ?? []),
    ...(grouping?.aggregates.flatMap(aggregateInputs) ?? []),
    ...having,
    ...windows.flatMap(windowInputs),
    ...outputs,
    ...order.map((key) => key.expression),
  ];
}

/** What a query or a nest evaluates, the columns that it defines, and the queries directly within it. */
interface Contents {
  readonly expressions: readonly Expression[];
  readonly defined: readonly Column[];
  readonly queries: readonly Query[];
}

function contentsOfNest(nest: Nest): Contents {
  const members = allMembers(nest);
  return {
    expressions: [...nest.conditions, ...members.flatMap((m) => (m.kind === 'nest' ? m.nest.conditions : []))],
    defined: nest.members.flatMap(columnsGivenBy),
    queries: members.flatMap((member) => (member.kind === 'derived' ? member.query : [])),
  };
}

function contentsOf(query: Query): Contents {
  switch (query.kind) {
    case 'select': {
      const from = contentsOfNest(query.from);
      const { keys = [], aggregates = [], rollup } = query.grouping ?? {};
      const windowed = query.windows?.flatMap(({ functions }) => functions) ?? [];
      const grouped = [...keys, ...aggregates, ...windowed].map(({ column }) => column);
      return {
        expressions: [...from.expressions, ...expressionsAfterJoins(query)],
        defined: [...from.defined, ...grouped, ...(rollup ? [rollup] : []), ...query.columns],
        queries: from.queries,
      };
    }
    case 'set-operation':
      return { expressions: [], defined: [], queries: query.inputs };
    case 'values':
      return { expressions: query.rows.flat(), defined: [], queries: [] };
    case 'table-function':
      return { expressions: [query.argument], defined: [], queries: [] };
    case 'recursion':
      return { expressions: [], defined: query.columns, queries: [query.anchor, query.step] };
    case 'working-table':
    case 'shared':
      return { expressions: [], defined: [], queries: [] };
  }
}

function freeColumns({ expressions, defined, queries }: Contents): Set<Column> {
  const columns = columnsOf(expressions);
  for (const query of queries) for (const column of outerColumnsOf(query)) columns.add(column);
  for (const column of defined) columns.delete(column);
  return columns;
}

/** The columns that a query reads from around it. A working table reads its recursion's, as it changes with them. */
export function outerColumnsOf(query: Query): Set<Column> {
  return query.kind === 'working-table' ? new Set(query.source) : freeColumns(contentsOf(query));
}

export function outerColumnsOfNest(nest: Nest): Set<Column> {
  return freeColumns(contentsOfNest(nest));
}

/** Every column that a nest's conditions and lateral tables read, its own included. */
export function columnsReadIn(nest: Nest): Set<Column> {
  return freeColumns({ ...contentsOfNest(nest), defined: [] });
}

export function isVolatileQuery(query: Query): boolean {
  const { expressions, queries } = contentsOf(query);
  return expressions.some(isVolatile) || queries.some(isVolatileQuery);
}
