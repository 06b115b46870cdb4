/** Orders and windows. */
import { notSupported } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import type { FrameBoundNode, OrderNode, WindowNode } from '../syntax/index.ts';
import { interval } from './intervals.ts';

export function acceptOrderBy(parser: Parser): OrderNode[] {
  if (!parser.accept('order')) return [];
  parser.expect('by');
  return parser.list(() => ({ expression: parser.expression(), descending: descending(parser) }));
}

export function descending(parser: Parser): boolean {
  return parser.acceptAny('asc', 'desc') === 'desc';
}

/** What follows OVER. */
export function over(parser: Parser): WindowNode {
  return parser.at('(')
    ? windowDefinition(parser)
    : { base: parser.name(), isReference: true, partitionBy: [], orderBy: [] };
}

export function windowDefinition(parser: Parser): WindowNode {
  return parser.inParentheses(() => ({
    base: parser.atName ? parser.name() : undefined,
    partitionBy: parser.acceptAll('partition', 'by') ? parser.expressions() : [],
    orderBy: acceptOrderBy(parser),
    frame: acceptFrame(parser),
  }));
}

function acceptFrame(parser: Parser): WindowNode['frame'] {
  if (parser.at('groups')) throw notSupported('GROUPS in a window frame');
  const unit = parser.acceptAny('rows', 'range');
  if (!unit) return undefined;
  const isBetween = parser.accept('between');
  const start = frameBound(parser);
  if (isBetween) parser.expect('and');
  const end: FrameBoundNode = isBetween ? frameBound(parser) : { side: 'current' };
  if (parser.at('exclude')) throw notSupported('EXCLUDE in a window frame');
  return { unit, start, end };
}

function frameBound(parser: Parser): FrameBoundNode {
  if (parser.acceptAll('current', 'row')) return { side: 'current' };
  const side = (): 'preceding' | 'following' => parser.expectPhrase('preceding', 'following');
  if (parser.accept('unbounded')) return { side: side() };
  if (parser.at('interval')) {
    const { amount, unit } = interval(parser);
    return { offset: amount, unit, side: side() };
  }
  if (!['integer', 'decimal', 'float'].includes(parser.token.type) && !parser.at('?'))
    throw parser.expected('a number');
  return { offset: parser.expression(), side: side() };
}
