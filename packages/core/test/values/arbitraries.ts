import { DateTime, Decimal, toInteger } from '@handlerton/core';
import { allCollations, collationNamed, dateTimeOfEpoch, integerRange } from '@handlerton/core/internal';
import fc from 'fast-check';

export const SEED = { seed: 1995, numRuns: 300 };

export const signOf = (order) => Math.sign(order) + 0;

/** Few characters, so that texts often tie, and among them every kind that a collation treats in its own way. */
const CHARACTERS = [
  ...'aAsSeb  \t\0\x01_-9~\x7f\xa0ßéÉÅæÿ€Ÿ\u0301\u00ad\ufeffяЯ中가각\u1100\u1161ﷺ\ufffd\uffff😀😁𝐚𠀀',
];

export function texts(charset, maxLength = 6) {
  const unit = fc.constantFrom(...CHARACTERS.filter((character) => charset.holds(character)));
  return fc.string({ unit, maxLength, size: 'max' });
}

/** Of every magnitude, with the ends of the range and of the safe integers among them. */
export function bigints(min, max) {
  const edges = [min, max, 0n, 2n ** 53n - 1n, 2n ** 53n, 1n - 2n ** 53n, -(2n ** 53n), 2n ** 32n, -(2n ** 32n)];
  return fc.oneof(
    fc.constantFrom(...edges.filter((edge) => edge >= min && edge <= max)),
    fc.bigInt({ min, max }),
    fc.tuple(fc.bigInt({ min, max }), fc.nat(max.toString(2).length)).map(([value, shift]) => value >> BigInt(shift)),
  );
}

const integers = (min, max) => bigints(BigInt(min), BigInt(max)).map(toInteger);
const dates = fc
  .tuple(fc.nat(9999), fc.nat(12), fc.nat(31))
  .map(([year, month, day]) => year * 1e4 + month * 100 + day);

function times(minSeconds, maxSeconds, digits) {
  const steps = 10 ** digits;
  return integers(minSeconds * steps, maxSeconds * steps - 1).map((count) => count * 10 ** (6 - digits));
}

/** The values that a column of this type can hold. */
export function valuesOf(type) {
  switch (type.kind) {
    case 'integer':
      return integers(integerRange(type).min, integerRange(type).max);
    case 'bit':
      return integers(0, 2n ** BigInt(type.bits) - 1n);
    case 'set':
      return integers(0, 2n ** BigInt(type.members.length) - 1n);
    case 'enum':
      return fc.nat(type.members.length);
    case 'decimal': {
      const max = 10n ** BigInt(type.precision) - 1n;
      return integers(-max, max).map((unscaled) => new Decimal(unscaled, type.scale));
    }
    case 'float':
      return (type.bytes === 4 ? fc.float : fc.double)({ noNaN: true, noDefaultInfinity: true });
    case 'year':
      return fc.oneof(fc.constant(0), fc.integer({ min: 1901, max: 2155 }));
    case 'date':
      return dates;
    case 'time':
      return times(-3020399, 3020399, type.fractionDigits);
    case 'datetime':
      return fc.tuple(dates, times(0, 86400, type.fractionDigits)).map(([date, time]) => new DateTime(date, time));
    case 'timestamp':
      return fc.oneof(
        fc.constant(new DateTime(0, 0)),
        fc.tuple(fc.integer({ min: 1 }), times(0, 1, type.fractionDigits)).map((parts) => dateTimeOfEpoch(...parts)),
      );
    case 'text':
      return texts(collationNamed(type.collation).charset, type.length).map((text) =>
        type.form === 'fixed' ? text.replace(/ +$/, '') : text,
      );
    default:
      return fc.uint8Array({ minLength: type.form === 'fixed' ? type.length : 0, maxLength: type.length, size: 'max' });
  }
}

const members = (count) => Array.from({ length: count }, (_, i) => `m${i}`);

export const TYPES = [
  ...[1, 2, 3, 4, 8].flatMap((bytes) => [false, true].map((unsigned) => ({ kind: 'integer', bytes, unsigned }))),
  ...[1, 9, 33, 48, 54, 64].map((bits) => ({ kind: 'bit', bits })),
  ...[3, 300].map((count) => ({ kind: 'enum', members: members(count), collation: 'ascii_bin' })),
  ...[8, 20, 33, 64].map((count) => ({ kind: 'set', members: members(count), collation: 'ascii_bin' })),
  ...['1,0', '2,2', '9,0', '9,9', '15,2', '16,7', '18,9', '20,4', '30,30', '65,0', '65,30'].map((text) => {
    const [precision, scale] = text.split(',').map(Number);
    return { kind: 'decimal', precision, scale };
  }),
  ...[4, 8].map((bytes) => ({ kind: 'float', bytes })),
  { kind: 'year' },
  { kind: 'date' },
  ...['time', 'datetime', 'timestamp'].flatMap((kind) =>
    [0, 1, 4, 6].map((fractionDigits) => ({ kind, fractionDigits })),
  ),
  ...['fixed', 'varying'].flatMap((form) => [
    ...[2, 100].map((length) => ({ kind: 'binary', form, length })),
    ...allCollations().map(({ name }) => ({ kind: 'text', form, length: 4, collation: name })),
  ]),
];
