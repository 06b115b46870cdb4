import type { Value } from '@handlerton/core';
import * as errors from '../../errors/window-errors.ts';
import type { Expression } from '../../expressions/expression.ts';
import { callFunction, comparable, constant, convert } from '../../expressions/index.ts';
import { call } from '../../expressions/nodes.ts';
import { isInvariant } from '../../expressions/traversal.ts';
import { BIGINT, decimalType, isNumeric, isTemporal } from '../../expressions/typing/types.ts';
import type { FrameBoundNode, WindowNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import type { FrameBound, SortKey, WindowFunction } from '../tree/window.ts';

const SIDES = ['preceding', 'current', 'following'];
/** An integer key is shifted as a decimal, so that a limit beyond its range is no overflow. */
const WIDE_INTEGER = decimalType(20, 0);

/** Without a frame, it runs from the start of the partition to the last row that ties with this one. */
export function bindFrame(
  node: WindowNode['frame'],
  orderBy: readonly SortKey[],
  place: Place,
): Pick<WindowFunction, 'start' | 'end'> {
  if (!node) return { start: { kind: 'partition' }, end: { kind: 'peers' } };
  const { unit, start, end } = node;
  if (start.side === 'following' && !start.offset) throw errors.badFrameStart();
  if (end.side === 'preceding' && !end.offset) throw errors.badFrameEnd();
  if (SIDES.indexOf(start.side) > SIDES.indexOf(end.side)) throw errors.badFrame('starts after it ends');
  const bind = (bound: FrameBoundNode): FrameBound => {
    if (bound.side === 'current')
      return unit === 'rows' ? { kind: 'rows', args: [constant(0, BIGINT)] } : { kind: 'peers' };
    if (!bound.offset) return { kind: 'partition' };
    const offset = place.bindExpression(bound.offset, place);
    if (!isInvariant(offset)) throw errors.varyingFrameBound();
    return unit === 'rows' ? rowsBound(bound, offset) : rangeBound(bound, offset, orderBy, place);
  };
  return { start: bind(start), end: bind(end) };
}

function rowsBound({ side, unit }: FrameBoundNode, offset: Expression): FrameBound {
  if (unit) throw errors.intervalInRowsFrame();
  const signed = (value: Value): number => {
    const count = value === null ? Number.NaN : Number(String(value));
    if (!Number.isInteger(count) || count < 0) throw errors.badFrame('needs whole numbers of rows, not below zero');
    return side === 'preceding' ? -count : count;
  };
  if (offset.kind === 'constant') signed(offset.value);
  return { kind: 'rows', args: [call(`rows ${side}`, BIGINT, [offset], signed, { acceptsNull: true })] };
}

function rangeBound(
  { side, unit }: FrameBoundNode,
  offset: Expression,
  orderBy: readonly SortKey[],
  { binding }: Place,
): FrameBound {
  if (orderBy.length !== 1) throw errors.badRangeOrder();
  const [{ expression: key, descending }] = orderBy;
  const countsTime = isTemporal(key.type) && key.type.kind !== 'year';
  if (!countsTime && !isNumeric(key.type) && key.type.kind !== 'year') throw errors.badRangeOrder();
  if (countsTime !== (unit !== undefined)) throw unit ? errors.rangeRefusesInterval() : errors.rangeNeedsInterval();
  const amount = binding.constantOf(offset);
  if (amount === null || String(amount).trimStart().startsWith('-'))
    throw errors.badFrame('has a negative or NULL bound');
  const adds = (side === 'following') !== descending;
  const name = countsTime ? (adds ? 'date_add' : 'date_sub') : adds ? '+' : '-';
  const from = key.type.kind === 'integer' || key.type.kind === 'year' ? convert(key, WIDE_INTEGER, binding) : key;
  const limit = callFunction({ name, args: [from, offset], modifier: unit }, binding);
  const { domain, operands } = comparable([key, limit], binding, 'range');
  return { kind: 'range', args: [operands[0], operands[1]], domain };
}
