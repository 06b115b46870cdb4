/** MySQL's limits on decimals, and its rules for the digits that a product or a quotient carries. */

import { Decimal } from '@handlerton/core';
import { powerOfTen, subtractIntegers } from '@handlerton/core/internal';

export const MAX_PRECISION = 65;
export const MAX_SCALE = 30;

/** MySQL computes in words of nine digits. That shows in how many digits a quotient carries. */
const WORD_DIGITS = 9;
/** Digits after the point that are carried between operations. More would never be seen. */
const CARRIED_SCALE = 5 * WORD_DIGITS;

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  const product = a.multiply(b);
  return product.scale > CARRIED_SCALE ? product.withScale(CARRIED_SCALE, 'down') : product;
}

function inWholeWords(digits: number): number {
  return Math.ceil(digits / WORD_DIGITS) * WORD_DIGITS;
}

/** The quotient is cut, not rounded, after at least `increment` more digits than the operands have together. */
export function divideDecimals(a: Decimal, b: Decimal, increment: number): Decimal {
  const wanted = Math.max(inWholeWords(a.scale) + inWholeWords(b.scale), inWholeWords(a.scale + b.scale + increment));
  const scale = Math.max(Math.min(wanted, CARRIED_SCALE), a.scale);
  return a.divide(b, scale);
}

export function largestDecimal(precision: number, scale: number): Decimal {
  return new Decimal(subtractIntegers(powerOfTen(precision), 1), scale);
}
