/**
 * MySQL's binary DECIMAL. Digits are grouped in nines outwards from the point, and each group is a big-endian integer of
 * the fewest bytes that hold it. All the bits of a negative number are inverted, and then the first bit of any number is
 * flipped, so that values sort as their bytes do.
 *
 *     DECIMAL(14, 4)      1 | 234567890   . 1234
 *                        81 | 0D FB 38 D2 | 04 D2
 */

import { writeUint } from '../../bytes/big-endian.ts';
import type { DecimalType } from '../../types/data-type.ts';
import { Decimal } from '../../values/decimal.ts';
import type { ColumnCodec } from './codec.ts';
import { fixedCodec } from './fixed-codec.ts';

const GROUP_DIGITS = 9;
const BYTES_FOR_DIGITS = [0, 1, 1, 2, 2, 3, 3, 4, 4, 4];
const SIGN_BIT = 0x80;

interface Group {
  readonly offset: number;
  readonly bytes: number;
  /** Ten to the power of its digits. */
  readonly base: number;
  /** The bits that hold digits: all but the sign. */
  readonly mask: number;
}

function groupsOf({ precision, scale }: DecimalType): Group[] {
  const whole = precision - scale;
  const fullGroups = Math.floor(whole / GROUP_DIGITS) + Math.floor(scale / GROUP_DIGITS);
  const digitCounts = [whole % GROUP_DIGITS, ...Array<number>(fullGroups).fill(GROUP_DIGITS), scale % GROUP_DIGITS];
  const groups: Group[] = [];
  let offset = 0;
  for (const digits of digitCounts.filter((count) => count > 0)) {
    const bytes = BYTES_FOR_DIGITS[digits];
    groups.push({ offset, bytes, base: 10 ** digits, mask: (-1 >>> (32 - 8 * bytes + (offset === 0 ? 1 : 0))) | 0 });
    offset += bytes;
  }
  return groups;
}

/** @param inversion All ones for a negative number, and otherwise zero. */
function readGroup(source: Uint8Array, start: number, { offset, bytes, mask }: Group, inversion: number): number {
  const at = start + offset;
  let bits = source[at];
  if (bytes > 1) bits = (bits << 8) | source[at + 1];
  if (bytes > 2) bits = (bits << 8) | source[at + 2];
  if (bytes > 3) bits = (bits << 8) | source[at + 3];
  return (bits ^ inversion) & mask;
}

function readLarge(source: Uint8Array, start: number, groups: readonly Group[], inversion: number): bigint {
  let magnitude = 0n;
  for (const group of groups) {
    magnitude = magnitude * BigInt(group.base) + BigInt(readGroup(source, start, group, inversion));
  }
  return inversion === 0 ? magnitude : -magnitude;
}

function writeSafe(magnitude: number, target: Uint8Array, start: number, groups: readonly Group[]): void {
  let rest = magnitude;
  for (let i = groups.length - 1; i >= 0; i--) {
    const { offset, bytes, base } = groups[i];
    const higher = Math.floor(rest / base);
    writeUint(target, start + offset, bytes, rest - higher * base);
    rest = higher;
  }
}

function writeLarge(magnitude: bigint, target: Uint8Array, start: number, groups: readonly Group[]): void {
  let rest = magnitude;
  for (let i = groups.length - 1; i >= 0; i--) {
    const { offset, bytes, base } = groups[i];
    writeUint(target, start + offset, bytes, Number(rest % BigInt(base)));
    rest /= BigInt(base);
  }
}

export function decimalCodec(type: DecimalType): ColumnCodec {
  const { scale } = type;
  const groups = groupsOf(type);
  const size = groups.reduce((sum, { bytes }) => sum + bytes, 0);

  const read = (source: Uint8Array, start: number): Decimal => {
    const inversion = source[start] & SIGN_BIT ? 0 : -1;
    let magnitude = 0;
    for (let i = 0; i < groups.length; i++) {
      magnitude = magnitude * groups[i].base + readGroup(source, start, groups[i], inversion);
    }
    if (magnitude > Number.MAX_SAFE_INTEGER) return new Decimal(readLarge(source, start, groups, inversion), scale);
    return new Decimal(inversion === 0 ? magnitude : 0 - magnitude, scale);
  };

  const write = (value: Decimal, target: Uint8Array, start: number): number => {
    const { unscaled } = value.withScale(scale);
    if (typeof unscaled === 'number') writeSafe(Math.abs(unscaled), target, start, groups);
    else writeLarge(unscaled < 0n ? -unscaled : unscaled, target, start, groups);
    if (unscaled < 0) for (let i = 0; i < size; i++) target[start + i] ^= 0xff;
    target[start] ^= SIGN_BIT;
    return start + size;
  };

  return fixedCodec(size, read, write);
}
