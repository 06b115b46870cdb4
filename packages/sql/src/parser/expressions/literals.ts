import { toInteger } from '@handlerton/core';
import { findCharset } from '@handlerton/core/internal';
import type { Parser } from '../parser.ts';
import type { Literal, LiteralNode } from '../syntax/index.ts';
import { bytesOf, hasRawBytes } from '../tokens/quoted-text.ts';

/** Any number of so many digits is exact as a double. */
export const SAFE_DIGITS = 15;

export function stringNode(value: string, start: number): LiteralNode {
  return { kind: 'literal', literal: { type: 'string', value }, start };
}

export function acceptLiteral(parser: Parser): LiteralNode | undefined {
  const { start } = parser.token;
  const literal = parser.token.type === 'word' ? afterKeyword(parser) : plainLiteral(parser, undefined);
  return literal && { kind: 'literal', literal, start };
}

function plainLiteral(parser: Parser, charset: string | undefined): Literal | undefined {
  const { type, text } = parser.token;
  switch (type) {
    case 'integer':
      parser.advance();
      return { type, value: text.length <= SAFE_DIGITS ? Number(text) : toInteger(BigInt(text)) };
    case 'decimal':
      parser.advance();
      return { type, text };
    case 'float':
      parser.advance();
      return { type, value: Number(text) };
    case 'hex':
    case 'bit':
      parser.advance();
      return { type, bytes: bytesOfDigits(text, type), charset };
    case 'string': {
      let value = '';
      while (parser.token.type === 'string') value += parser.advance().text;
      return { type, value, charset, bytes: hasRawBytes(value) ? bytesOf(value) : undefined };
    }
    default:
      return undefined;
  }
}

function afterKeyword(parser: Parser): Literal | undefined {
  const { key, end } = parser.token;
  switch (key) {
    case 'null':
      parser.advance();
      return { type: 'null' };
    case 'true':
    case 'false':
      parser.advance();
      return { type: 'boolean', value: key === 'true' };
    case 'date':
    case 'time':
    case 'timestamp':
      if (parser.peek().type !== 'string') return undefined;
      parser.advance();
      return { type: key, text: parser.advance().text };
    case 'n':
      return parser.peek().type === 'string' && parser.peek().start === end ? introduced(parser, 'utf8mb3') : undefined;
    default: {
      const isIntroducer = key[0] === '_' && ['string', 'hex', 'bit'].includes(parser.peek().type);
      return isIntroducer && findCharset(key.slice(1)) ? introduced(parser, key.slice(1)) : undefined;
    }
  }
}

function introduced(parser: Parser, charset: string): Literal | undefined {
  parser.advance();
  return plainLiteral(parser, charset);
}

/** The digits must be valid. Zeros in front fill the first byte. */
export function bytesOfDigits(digits: string, type: 'hex' | 'bit'): Uint8Array {
  const bitsEach = type === 'hex' ? 4 : 1;
  const bytes = new Uint8Array(Math.ceil((digits.length * bitsEach) / 8));
  // Drivers send each blob as such a literal, so no string is made for a digit.
  for (let i = digits.length - 1, bit = 0; i >= 0; i--, bit += bitsEach) {
    const code = digits.charCodeAt(i);
    const digit = (code & 15) + 9 * (code >> 6);
    bytes[bytes.length - 1 - (bit >>> 3)] |= digit << (bit & 7);
  }
  return bytes;
}
