/** Printing and rounding of FLOAT and DOUBLE. */
import { Decimal } from '@handlerton/core';

export const MAX_FLOAT = 3.4028234663852886e38;

/** Beyond this many zeros on either side of the point, a number is written with an exponent. */
const PLAIN_DIGITS = 15;
const FLOAT_DIGITS = 6;

/** The fewest digits that read back as the same double. */
export function doubleText(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-6 && magnitude < 1e15) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const [mantissa, power] = magnitude.toExponential().split('e');
  const [sign, digits, exponent] = [value < 0 ? '-' : '', mantissa.replace('.', ''), Number(power)];
  if (exponent < 0 && exponent >= -PLAIN_DIGITS) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  return exponent > 0 && digits.length > exponent + 1 ? String(value) : `${sign}${mantissa}e${exponent}`;
}

export function floatText(value: number): string {
  return doubleText(value && Number(value.toPrecision(FLOAT_DIGITS)));
}

/** With exactly `scale` digits after the point. */
export function fixedText(value: number, scale: number): string {
  const shortest = Decimal.fromNumber(value);
  return shortest.scale <= scale ? shortest.withScale(scale).toString() : value.toFixed(scale);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** Applies `round` at `places` digits after the point, or before it if negative. */
export function roundAt(value: number, places: number, round: (value: number) => number = roundHalfEven): number {
  const factor = Number(`1e${Math.min(Math.abs(places), 400)}`);
  if (places < 0) return Number.isFinite(factor) ? round(value / factor) * factor : 0;
  return Number.isFinite(value * factor) ? round(value * factor) / factor : value;
}
