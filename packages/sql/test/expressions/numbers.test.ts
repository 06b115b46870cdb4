import { Decimal, toInteger } from '@handlerton/core';
import {
  addIntegers,
  divideIntegers,
  multiplyIntegers,
  remainderOfIntegers,
  subtractIntegers,
} from '@handlerton/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DecimalSum } from '../../src/expressions/aggregates/sums.ts';
import { doubleText } from '../../src/expressions/numbers/floats.ts';
import { scanDecimal, scanDouble } from '../../src/expressions/numbers/scanning.ts';

const seeded = { seed: 7, numRuns: 500 };
const bigints = fc.oneof(...[4n, 27n, 53n, 70n].map((bits) => fc.bigInt(-(2n ** bits) - 2n, 2n ** bits + 2n)));
const decimals = fc.tuple(bigints, fc.nat(6)).map(([unscaled, scale]) => new Decimal(toInteger(unscaled), scale));

test('integer arithmetic agrees with bigints on both sides of 2^53, and never gives -0', () => {
  const property = fc.property(bigints, bigints, (a, b) => {
    const [x, y] = [toInteger(a), toInteger(b)];
    expect([addIntegers(x, y), subtractIntegers(x, y), multiplyIntegers(x, y)]).toEqual(
      [a + b, a - b, a * b].map(toInteger),
    );
    if (b !== 0n) expect([divideIntegers(x, y), remainderOfIntegers(x, y)]).toEqual([a / b, a % b].map(toInteger));
  });
  fc.assert(property, seeded);
});

test('a decimal is read back from its text', () => {
  const property = fc.property(decimals, (value) => {
    expect(scanDecimal(value.toString())).toEqual({ value, quality: 'whole' });
  });
  fc.assert(property, seeded);
});

test('a double is read back from its text', () => {
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
    expect(scanDouble(doubleText(value))).toEqual({ value, quality: 'whole' });
  });
  fc.assert(property, seeded);
});

test('SUM equals adding one value after another, whatever their scales', () => {
  const property = fc.property(fc.array(decimals, { minLength: 1 }), (values) => {
    const sum = new DecimalSum(undefined);
    for (const value of values) sum.add(value);
    expect(sum.result()).toEqual(values.reduce((a, b) => a.add(b)));
  });
  fc.assert(property, seeded);
});

test.each([
  ['half-up', '-1.3', '1.3'],
  ['down', '-1.2', '1.2'],
  ['floor', '-1.3', '1.2'],
  ['ceiling', '-1.2', '1.3'],
] as const)('rounding %s takes -1.25 to %s and 1.25 to %s', (rounding, ...expected) => {
  expect([-125, 125].map((unscaled) => new Decimal(unscaled, 2).withScale(1, rounding).toString())).toEqual(expected);
});
