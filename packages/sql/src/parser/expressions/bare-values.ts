/**
 * A dump is nearly all lone literals, hundreds of thousands to a statement. In its rows they are kept as bare values,
 * with no node around them, and are converted only as each row is stored.
 */
import { Decimal } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import type { BareValue } from '../syntax/index.ts';
import { hasRawBytes } from '../tokens/quoted-text.ts';
import type { Token } from '../tokens/token.ts';
import { SAFE_DIGITS } from './literals.ts';

export function isBare(cell: BareValue | { readonly kind: string }): cell is BareValue {
  return typeof cell !== 'object' || cell === null || cell instanceof Decimal;
}

/** Takes a literal that is a whole item of a list, if its type depends on no more than its kind and its scale. */
export function acceptBareValue(parser: Parser): BareValue | undefined {
  if (parser.at('-')) return acceptNegative(parser);
  const value = parser.endsItem() ? bareValueOf(parser.token) : undefined;
  if (value !== undefined) parser.advance();
  return value;
}

function acceptNegative(parser: Parser): BareValue | undefined {
  const value = parser.endsItem(parser.peek()) ? bareValueOf(parser.peek()) : undefined;
  if (typeof value !== 'number' && !(value instanceof Decimal)) return undefined;
  parser.advance();
  parser.advance();
  return typeof value === 'number' ? 0 - value : value.negate();
}

function bareValueOf({ type, text, key }: Token): BareValue | undefined {
  switch (type) {
    case 'integer':
      return text.length <= SAFE_DIGITS ? Number(text) : undefined;
    case 'decimal':
      return text.length <= SAFE_DIGITS ? Decimal.parse(text) : undefined;
    case 'string':
      return hasRawBytes(text) ? undefined : text;
    default:
      return key === 'null' ? null : undefined;
  }
}
