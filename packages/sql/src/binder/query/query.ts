/** Binds a whole query: its WITH clause, its body, and the ORDER BY and LIMIT around it. */
import { notSupported } from '@handlerton/core';
import { tableInOuterOrder } from '../../errors/query-errors.ts';
import { reference } from '../../expressions/index.ts';
import { orderKey } from '../../expressions/operators/comparison.ts';
import type { QueryBodyNode, QueryNode, WithNode } from '../../parser/syntax/index.ts';
import { findField } from '../names.ts';
import type { BoundQuery, Place, Scope } from '../scope.ts';
import type { SortKey } from '../tree/query.ts';
import { withCommonTables } from './common-tables.ts';
import { bindLimit } from './limit.ts';
import { type BoundSelect, bindSelect, itemAt, type Tail } from './select.ts';
import { bindValues, combined, selectFrom } from './set-operations.ts';

const NO_TAIL: Tail = { orderBy: [], locks: [] };

export function bindQuery(node: QueryNode, outer: Place): BoundSelect {
  const place = bindWith(node, outer);
  const { body } = node;
  if (body.kind === 'select') return bindSelect(body, node, place);
  if (node.locks.length > 0)
    return bindQuery({ ...node, with: undefined, body: withLocks(body, node), locks: [] }, place);
  const bound = bindBody(body, place);
  return node.orderBy.length > 0 || node.limit ? orderedAndLimited(bound, node, place) : bound;
}

export function bindWith(owner: { readonly with?: WithNode }, place: Place): Place {
  return withCommonTables(owner, place, bindBody);
}

function bindBody(body: QueryBodyNode, place: Place): BoundSelect {
  switch (body.kind) {
    case 'select':
      return bindSelect(body, NO_TAIL, place);
    case 'query':
      return bindQuery(body, place);
    case 'values':
      return bindValues(body, place);
    case 'set-operation':
      return combined(
        body,
        body.inputs.map((input) => bindBody(input, place)),
        place,
      );
  }
}

/** A locking clause at the end of a set operation belongs to its last block. */
function withLocks(body: QueryBodyNode, { locks, text }: QueryNode): QueryBodyNode {
  if (body.kind === 'values') throw notSupported('a locking clause on VALUES');
  if (body.kind === 'query') return { ...body, locks: [...body.locks, ...locks] };
  if (body.kind === 'select') return { kind: 'query', body, orderBy: [], locks, text };
  const last = body.inputs.length - 1;
  const outer: QueryNode = { kind: 'query', body, orderBy: [], locks, text };
  return { ...body, inputs: body.inputs.map((input, i) => (i === last ? withLocks(input, outer) : input)) };
}

/** SQL_CALC_FOUND_ROWS in the first block of a set operation applies to the whole. */
function countsAllRows(body: QueryBodyNode): boolean {
  if (body.kind === 'select') return body.options.includes('sql_calc_found_rows');
  return body.kind !== 'values' && countsAllRows(body.kind === 'query' ? body.body : body.inputs[0]);
}

function orderedAndLimited(
  { query, fields }: BoundQuery,
  { body, orderBy, limit }: QueryNode,
  place: Place,
): BoundQuery {
  const clause = 'order clause';
  const scope: Scope = {
    outer: place.scope,
    clause,
    find(name) {
      if (name.table !== undefined && !place.scope) throw tableInOuterOrder(name.table);
      return findField({ tables: [], fields }, name, clause);
    },
  };
  const order = orderBy.map(({ expression: node, descending }): SortKey => {
    const expression =
      itemAt(node, fields, clause)?.expression ?? place.bindExpression(node, { ...place, scope, liftsLiterals: false });
    return { expression: orderKey(expression), descending };
  });
  const select = {
    ...selectFrom(query, query.columns.map(reference)),
    order,
    limit: bindLimit(limit, place, countsAllRows(body)),
  };
  return { query: select, fields: fields.map((field, i) => ({ ...field, expression: reference(select.columns[i]) })) };
}
