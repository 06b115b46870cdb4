/** Geohashes. Each bit halves the longitudes or the latitudes that are left, in turn, and five bits make a character. */

import { roundAt } from '../numbers/floats.ts';
import type { Position } from './geometry.ts';

const ALPHABET = '0123456789bcdefghjkmnpqrstuvwxyz';
const BITS = 5;

const wholeEarth = (): number[][] => [
  [-180, 180],
  [-90, 90],
];
const middleOf = ([min, max]: readonly number[]): number => (min + max) / 2;

export function writeGeohash(position: Position, length: number): string {
  const spans = wholeEarth();
  let [hash, digit] = ['', 0];
  for (let bit = 0; hash.length < length; bit++) {
    const span = spans[bit % 2];
    const isAbove = position[bit % 2] >= middleOf(span);
    span[isAbove ? 0 : 1] = middleOf(span);
    digit = digit * 2 + Number(isAbove);
    if (bit % BITS < BITS - 1) continue;
    hash += ALPHABET[digit];
    digit = 0;
    if (spans.every((each, axis) => middleOf(each) === position[axis])) break;
  }
  return hash;
}

/** The middle of a span, with no more places than it takes to stay inside. */
function shortestIn(span: readonly number[]): number {
  const [min, max] = span;
  for (let places = 0; places <= 15; places++) {
    const rounded = roundAt(middleOf(span), places);
    if (rounded >= min && rounded <= max) return rounded + 0;
  }
  return middleOf(span);
}

export function readGeohash(hash: string): Position | undefined {
  const spans = wholeEarth();
  const digits = Array.from(hash.toLowerCase(), (character) => ALPHABET.indexOf(character));
  if (digits.length === 0 || digits.includes(-1)) return undefined;
  for (let bit = 0; bit < digits.length * BITS; bit++) {
    const isAbove = (digits[Math.floor(bit / BITS)] >> (BITS - 1 - (bit % BITS))) & 1;
    spans[bit % 2][isAbove ? 0 : 1] = middleOf(spans[bit % 2]);
  }
  return [shortestIn(spans[0]), shortestIn(spans[1])];
}
