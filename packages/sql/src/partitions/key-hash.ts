/**
 * The hash of PARTITION BY KEY. It decides where rows are stored, so it can never change.
 *
 * Integers and dates go where MySQL puts them, which hashes their little-endian bytes as if they were latin1 text.
 * Values that compare equal hash alike: text goes by its sort key, and anything else by its stored form.
 */
import type { DataType, Integer, Value } from '@handlerton/core';
import { collationNamed, dayOf, monthOf, yearOf } from '@handlerton/core/internal';
import { columnCodec } from '@handlerton/core/parts';

type Encoder = (value: NonNullable<Value>) => Uint8Array;

const SPACE = 0x20;

/** For each byte, the least that `latin1_swedish_ci` takes to be the same letter. */
let latin1Weights: Uint8Array | undefined;

export function keyHasher(types: readonly DataType[]): (values: readonly Value[]) => number {
  const encoders = types.map(encoderOf);
  return (values) => {
    let [hash, step] = [1, 4];
    for (const [place, value] of values.entries()) {
      if (value === null) {
        hash ^= (hash << 1) | 1;
        continue;
      }
      for (const byte of encoders[place](value)) {
        hash ^= Math.imul((hash & 63) + step, byte) + (hash << 8);
        step += 3;
      }
    }
    return hash >>> 0;
  };
}

function encoderOf(type: DataType): Encoder {
  if (type.kind === 'integer') return (value) => asLatin1(value as Integer, type.bytes);
  if (type.kind === 'date') {
    const packed = (date: number): number => (yearOf(date) << 9) | (monthOf(date) << 5) | dayOf(date);
    return (value) => asLatin1(packed(value as number), 3);
  }
  if (type.kind === 'text') {
    const collation = collationNamed(type.collation);
    return (value) => Uint8Array.from(collation.sortKey(value as string), (character) => character.charCodeAt(0));
  }
  const codec = columnCodec(type);
  return (given) => {
    // A float may be -0, which equals 0.
    const value = given === 0 ? 0 : given;
    const bytes = new Uint8Array(codec.size(value));
    codec.write(value, bytes, 0);
    return bytes;
  };
}

function asLatin1(value: Integer, size: number): Uint8Array {
  const weights = latin1Weights ?? weighLatin1();
  const bytes = new Uint8Array(size);
  let rest = BigInt(value);
  for (let place = 0; place < size; place++, rest >>= 8n) bytes[place] = weights[Number(rest & 0xffn)];
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== SPACE) + 1);
}

function weighLatin1(): Uint8Array {
  const collation = collationNamed('latin1_swedish_ci');
  const bytes = new Uint8Array(0x100).map((_, byte) => byte);
  const areEqual = (a: number, b: number): boolean => collation.compareBytes(bytes, a, a + 1, bytes, b, b + 1) === 0;
  latin1Weights = bytes.map((byte) => bytes.findIndex((other) => areEqual(other, byte)));
  return latin1Weights;
}
