/** The bit operators work on unsigned 64-bit numbers, or byte by byte if they are given binary strings. */
import { type Integer, toInteger } from '@handlerton/core';
import { unequalBitOperands } from '../../errors/expressions.ts';
import { convert } from '../conversion/convert.ts';
import type { Resolver } from '../environment.ts';
import type { Expression } from '../expression.ts';
import { call } from '../nodes.ts';
import { BIGINT, UNSIGNED } from '../typing/types.ts';

export type BitOperator = '&' | '|' | '^';

function low64(value: bigint): Integer {
  return toInteger(BigInt.asUintN(64, value));
}

function isSmall(value: Integer): value is number {
  return typeof value === 'number' && value >= 0 && value <= 0x7fffffff;
}

export const BIT_OPERATIONS: Readonly<Record<BitOperator, (a: Integer, b: Integer) => Integer>> = {
  '&': (a, b) => (isSmall(a) && isSmall(b) ? a & b : low64(BigInt(a) & BigInt(b))),
  '|': (a, b) => (isSmall(a) && isSmall(b) ? a | b : low64(BigInt(a) | BigInt(b))),
  '^': (a, b) => (isSmall(a) && isSmall(b) ? a ^ b : low64(BigInt(a) ^ BigInt(b))),
};

/** A hexadecimal literal counts as a number, unless it stands beside another binary string. */
export function worksOnBytes(operands: readonly Expression[]): boolean {
  const isLiteral = (operand: Expression): boolean => operand.kind === 'constant' && operand.bits === true;
  return operands.every(({ type }) => type.kind === 'binary') && !operands.every(isLiteral);
}

export function combineBytes(operator: BitOperator, a: Uint8Array, b: Uint8Array): Uint8Array {
  if (a.length !== b.length) throw unequalBitOperands();
  return a.map((byte, i) => Number(BIT_OPERATIONS[operator](byte, b[i])));
}

export function bitwise(operator: BitOperator, args: readonly Expression[], resolver: Resolver): Expression {
  if (worksOnBytes(args)) {
    return call(operator, args[0].type, args, (a: Uint8Array, b: Uint8Array) => combineBytes(operator, a, b));
  }
  return call(
    operator,
    UNSIGNED,
    args.map((argument) => convert(argument, BIGINT, resolver)),
    BIT_OPERATIONS[operator],
  );
}

export function invert(operand: Expression, resolver: Resolver): Expression {
  if (worksOnBytes([operand]))
    return call('~', operand.type, [operand], (bytes: Uint8Array) => bytes.map((byte) => ~byte));
  return call('~', UNSIGNED, [convert(operand, BIGINT, resolver)], (value: Integer) => low64(~BigInt(value)));
}

/** To the left if `bits` is positive. */
function shiftBytes(bytes: Uint8Array, bits: number): Uint8Array {
  const whole = Math.floor(bits / 8);
  const rest = bits - whole * 8;
  return bytes.map((_, i) => ((bytes[i + whole] ?? 0) << rest) | ((bytes[i + whole + 1] ?? 0) >> (8 - rest)));
}

export function shiftBits(
  operator: '<<' | '>>',
  [operand, distance]: readonly Expression[],
  resolver: Resolver,
): Expression {
  const direction = operator === '<<' ? 1 : -1;
  const count = convert(distance, BIGINT, resolver);
  if (worksOnBytes([operand])) {
    const apply = (bytes: Uint8Array, bits: Integer): Uint8Array =>
      shiftBytes(bytes, bits < 0 ? bytes.length * 8 : direction * Number(bits));
    return call(operator, operand.type, [operand, count], apply);
  }
  const apply = (value: Integer, bits: Integer): Integer =>
    bits < 0 || bits > 63 ? 0 : low64(BigInt.asUintN(64, BigInt(value)) << BigInt(direction * Number(bits)));
  return call(operator, UNSIGNED, [convert(operand, BIGINT, resolver), count], apply);
}
