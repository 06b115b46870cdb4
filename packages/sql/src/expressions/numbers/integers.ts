/** `Integer`s at the edges of 64 bits, and from digits, doubles and bytes. */

import { type Integer, toInteger } from '@handlerton/core';
import { addIntegers, divideIntegers, multiplyIntegers, remainderOfIntegers } from '@handlerton/core/internal';

const SAFE = Number.MAX_SAFE_INTEGER;

export const MAX_SIGNED: bigint = 2n ** 63n - 1n;
export const MIN_SIGNED: bigint = -(2n ** 63n);
export const MAX_UNSIGNED: bigint = 2n ** 64n - 1n;

export function absolute(value: Integer): Integer {
  return value < 0 ? -value : value;
}

export function signOf(value: Integer): -1 | 0 | 1 {
  return value < 0 ? -1 : value > 0 ? 1 : 0;
}

/** Reads digits, with or without a sign. */
export function integerOfDigits(digits: string): Integer {
  return digits.length < 16 ? Number(digits) + 0 : toInteger(BigInt(digits));
}

/** The `Integer` of a double that has no fraction. */
export function integerOfDouble(value: number): Integer {
  return value <= SAFE && value >= -SAFE ? value + 0 : BigInt(value);
}

/** Reads the low 64 bits as an unsigned number. */
export function wrapUnsigned(value: Integer): Integer {
  return typeof value === 'number' && value >= 0 ? value : toInteger(BigInt.asUintN(64, BigInt(value)));
}

/** Reads the low 64 bits as a signed number. */
export function wrapSigned(value: Integer): Integer {
  return typeof value === 'number' ? value : toInteger(BigInt.asIntN(64, value));
}

export function clamp(value: Integer, min: Integer, max: Integer): Integer {
  return value < min ? min : value > max ? max : value;
}

/** Reads bytes as a big-endian number. */
export function integerOfBytes(bytes: Uint8Array): Integer {
  let value: Integer = 0;
  for (const byte of bytes) value = addIntegers(multiplyIntegers(value, 256), byte);
  return value;
}

/** The low `length` bytes of a number, big-endian. */
export function bytesOfInteger(value: Integer, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = length - 1, rest = value; i >= 0; i--, rest = divideIntegers(rest, 256))
    bytes[i] = Number(remainderOfIntegers(rest, 256));
  return bytes;
}
