import { Decimal, toInteger } from '@handlerton/core';
import { addIntegers, hashKeyOf, multiplyIntegers, subtractIntegers } from '@handlerton/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bigints, SEED } from './arbitraries.ts';

const MANY = { ...SEED, numRuns: 2000 };
const whole = fc.oneof(bigints(-(10n ** 17n), 10n ** 17n), bigints(-(10n ** 65n), 10n ** 65n));
const make = (unscaled, scale) => new Decimal(toInteger(unscaled), scale);
const decimals = fc.tuple(whole, fc.oneof(fc.nat(4), fc.nat(30))).map((parts) => make(...parts));
const at = (value, scale) => BigInt(value.unscaled) * 10n ** BigInt(scale - value.scale);
const parse = (text) => Decimal.parse(text);

describe('against BigInt', () => {
  it('does integer arithmetic, and gives a bigint only beyond the safe integers', () => {
    fc.assert(
      fc.property(whole, whole, (a, b) => {
        const results = [addIntegers, subtractIntegers, multiplyIntegers].map((f) => f(toInteger(a), toInteger(b)));
        expect(results).toEqual([a + b, a - b, a * b].map(toInteger));
      }),
      MANY,
    );
  });

  it('does decimal arithmetic', () => {
    fc.assert(
      fc.property(decimals, decimals, fc.nat(30), (a, b, places) => {
        const scale = Math.max(a.scale, b.scale);
        const [x, y] = [at(a, scale), at(b, scale)];
        expect(a.add(b)).toEqual(make(x + y, scale));
        expect(a.subtract(b)).toEqual(make(x - y, scale));
        expect(a.multiply(b)).toEqual(make(BigInt(a.unscaled) * BigInt(b.unscaled), a.scale + b.scale));
        expect(a.compare(b)).toBe(Math.sign(Number(x - y)));
        expect([a.negate(), a.sign()]).toEqual([make(-BigInt(a.unscaled), a.scale), Math.sign(Number(x))]);
        if (y === 0n) return;
        expect(a.divide(b, places)).toEqual(make((x * 10n ** BigInt(places)) / y, places));
        expect(a.remainder(b)).toEqual(make(x % y, scale));
      }),
      MANY,
    );
  });

  it('rounds in each way', () => {
    fc.assert(
      fc.property(decimals, fc.integer({ min: -20, max: 32 }), (value, scale) => {
        const [exact, unit] = [at(value, 40), 10n ** BigInt(40 - scale)];
        const floor = exact - (((exact % unit) + unit) % unit);
        const away = exact + (exact < 0n ? -unit : unit) / 2n;
        const ceiling = floor === exact ? floor : floor + unit;
        const expected = { floor, ceiling, down: exact - (exact % unit), 'half-up': away - (away % unit) };
        const places = Math.max(scale, 0);
        for (const [rounding, result] of Object.entries(expected)) {
          expect(value.withScale(scale, rounding)).toEqual(make(result / 10n ** BigInt(40 - places), places));
        }
      }),
      MANY,
    );
  });
});

describe('as text and as a double', () => {
  it('reads back what it shows', () => {
    fc.assert(
      fc.property(decimals, (value) => {
        expect(parse(String(value))).toEqual(value);
        expect(value.toNumber()).toBe(Number(String(value)));
        expect(value.integerDigits()).toBe(/[1-9]\d*|$/.exec(String(value).split('.')[0])[0].length);
      }),
      MANY,
    );
  });

  it('holds any finite double', () => {
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(doubles, (value) => Decimal.fromNumber(value).toNumber() === value),
      MANY,
    );
    expect(String(Decimal.fromNumber(0.1))).toBe('0.1');
    expect(() => Decimal.fromNumber(Number.NaN)).toThrow('NaN has no decimal form');
  });

  it('reads exponents, bare points and signs', () => {
    const read = ['+1.50', '.5', '5.', '-0.0', '1.5e3', '15E-3', '007'].map((text) => String(parse(text)));
    expect(read).toEqual(['1.50', '0.5', '5', '0.0', '1500', '0.015', '7']);
  });

  it.each(['', '.', '-', 'e5', '1e', ' 1', '1.2.3', '0x10'])('refuses %j', (text) => {
    expect(parse(text)).toBeUndefined();
  });

  it('bounds what an exponent or a scale can ask for', () => {
    expect(parse('-1e99999999999').integerDigits()).toBe(401);
    expect(parse(`1e-${'9'.repeat(400)}`).sign()).toBe(0);
    expect(parse('0e99999999999')).toEqual(new Decimal(0, 0));
    expect(parse('123.4').withScale(-2e9)).toEqual(new Decimal(0, 0));
  });
});

it('refuses to divide by zero', () => {
  expect(() => parse('1').divide(parse('0.00'), 4)).toThrow('Division by zero');
  expect(() => parse('1').remainder(parse('0'))).toThrow('Division by zero');
});

it('hashes by value, whatever the scale', () => {
  const key = hashKeyOf({ kind: 'decimal', precision: 65, scale: 30 });
  fc.assert(
    fc.property(decimals, fc.nat(30), (value, more) => {
      const wider = value.withScale(value.scale + more);
      return key(wider) === key(value) && key(wider.add(new Decimal(1, wider.scale))) !== key(value);
    }),
    MANY,
  );
});
