import type { Value } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { wrongArguments } from '../../errors/expressions.ts';
import { asString, conversion } from '../conversion/convert.ts';
import type { Resolver } from '../environment.ts';
import type { Expression } from '../expression.ts';
import { call, constant } from '../nodes.ts';
import { byteString } from '../text/bytes.ts';
import { characterCount } from '../text/code-points.ts';
import { compileLike, type Weigher } from '../text/like-pattern.ts';
import { comparingCollation } from '../typing/coercibility.ts';
import { BOOLEAN, stringType } from '../typing/types.ts';

export function weigherOf(collationName: string): Weigher {
  if (collationName === 'binary') return (byte) => byte;
  const collation = collationNamed(collationName);
  return (codePoint) => collation.characterWeight(codePoint);
}

/** As a string whose type names the collation, so that the optimizer can tell whether an index has the same one. */
function inCollation(expression: Expression, collation: string, resolver: Resolver): Expression {
  const string = asString(expression, collation, resolver);
  if (string.type.kind !== 'text' || string.type.collation === collation) return string;
  return conversion(string, { ...string.type, collation }, (value): Value => value);
}

function escapeCharacterOf(given: Expression | undefined, resolver: Resolver): string {
  const usual = resolver.environment.sqlMode.has('NO_BACKSLASH_ESCAPES') ? '' : '\\';
  const value = given ? resolver.constantOf(asString(given, 'utf8mb4_bin', resolver)) : usual;
  if (value === null) return usual;
  if (typeof value === 'string' && characterCount(value) <= 1) return value;
  throw wrongArguments('escape', 'it must be a constant of one character');
}

/** The call has the escape character as a third argument, unless that is a backslash. */
export function like(
  operand: Expression,
  pattern: Expression,
  escapeWith: Expression | undefined,
  resolver: Resolver,
): Expression {
  const { collation } = comparingCollation([operand, pattern], 'like', resolver.environment);
  const escapeCharacter = escapeCharacterOf(escapeWith, resolver);
  const args = [operand, pattern].map((argument) => inCollation(argument, collation, resolver));
  if (escapeCharacter !== '\\') args.push(constant(escapeCharacter, stringType('utf8mb4_bin', 1)));

  const weigh = weigherOf(collation);
  let compiled: { readonly source: string; readonly matches: (text: string) => boolean } | undefined;
  const onText = (text: string, source: string): number => {
    if (compiled?.source !== source) compiled = { source, matches: compileLike(source, escapeCharacter, weigh) };
    return compiled.matches(text) ? 1 : 0;
  };
  const onBytes = (bytes: Uint8Array, source: Uint8Array): number => onText(byteString(bytes), byteString(source));
  return call('like', BOOLEAN, args, collation === 'binary' ? onBytes : onText);
}
