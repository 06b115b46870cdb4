/** The hash of PARTITION BY KEY. It decides where rows are stored, so it can never change. */
import type { DataType, Value } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { columnCodec, crc32c } from '@handlerton/core/parts';

const OF_NULL = 0x9e3779b9;
const MULTIPLIER = 31;

/** Values that compare equal hash alike: text goes by its sort key, and anything else by its stored form. */
export function keyHasher(types: readonly DataType[]): (values: readonly Value[]) => number {
  const encoders = types.map(encoderOf);
  return (values) =>
    values.reduce<number>((hash, value, place) => {
      const bytes = value === null ? undefined : encoders[place](value);
      return mixed(Math.imul(hash, MULTIPLIER) + (bytes ? crc32c(bytes, 0, bytes.length) : OF_NULL));
    }, 0);
}

function encoderOf(type: DataType): (value: NonNullable<Value>) => Uint8Array {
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

/** A CRC is linear, so keys in a pattern could all agree in its low bits. */
function mixed(hash: number): number {
  const spread = Math.imul(hash ^ (hash >>> 16), 0x45d9f3b);
  return (spread ^ (spread >>> 16)) >>> 0;
}
