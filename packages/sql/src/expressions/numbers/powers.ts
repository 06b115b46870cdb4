/**
 * Powers and logarithms that give the nearest double, as C's library does. JavaScript's own are often one unit off in the
 * last place, which shows in the text of a result: 2 ** 1.5 is 2.82842712474619 there, not 2.8284271247461903.
 *
 * They are worked out in pairs of doubles, whose sum has about 100 bits.
 */

/** What a double lacks of each. */
const LN_2_REST = 2.3190468138462996e-17;
const ONE_SIXTH_REST = 9.25185853854297e-18;
/** Multiplying by this cuts a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** The series is summed for the exponent halved so many times, and then squared back. */
const HALVINGS = 8;
/** Near the ends of the range of doubles, the low half of a pair has no room. */
const [TINY, HUGE] = [1e-290, 1e290];

function upperHalf(value: number): number {
  return value * SPLITTER - (value * SPLITTER - value);
}

/** It is changed in place, so that a step allocates nothing. */
class Pair {
  high = 0.5;
  low = 0.5;

  /** To the exact sum of two doubles. */
  set(a: number, b: number): this {
    this.high = a + b;
    const ofB = this.high - a;
    this.low = a - (this.high - ofB) + (b - ofB);
    return this;
  }

  add(high: number, low = 0): this {
    const lows = this.low + low;
    this.set(this.high, high);
    return this.set(this.high, this.low + lows);
  }

  multiply(high: number, low = 0): this {
    const product = this.high * high;
    const a = upperHalf(this.high);
    const b = upperHalf(high);
    const lost = a * b - product + a * (high - b) + (this.high - a) * b + (this.high - a) * (high - b);
    return this.set(product, lost + (this.high * low + this.low * high));
  }
}

const [result, factor] = [new Pair(), new Pair()];

function exponential(exponent: number, exponentLow = 0): Pair {
  const twos = Math.round(exponent / Math.LN2);
  const { high: x, low } = result
    .set(Math.LN2, LN_2_REST)
    .multiply(-twos)
    .add(exponent, exponentLow)
    .multiply(1 / (1 << HALVINGS));
  const tail = x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040 + x / 40320))));
  // The 1 at the head of the series is left out until the end, where it would cost digits.
  result
    .set(1 / 6, ONE_SIXTH_REST)
    .add(tail)
    .multiply(x, low)
    .add(0.5)
    .multiply(x, low)
    .add(1)
    .multiply(x, low);
  for (let i = 0; i < HALVINGS; i++) {
    factor.set(result.high, 2);
    result.multiply(factor.high, factor.low + result.low);
  }
  return result.add(1).multiply(2 ** twos);
}

/** One step of Newton's method doubles the digits of the runtime's answer. */
function logarithm(value: number): Pair {
  const rough = Math.log(value);
  return exponential(-rough).multiply(value).add(-1).add(rough);
}

const isOrdinary = (value: number): boolean => Math.abs(value) > TINY && Math.abs(value) < HUGE;

export function exp(exponent: number): number {
  const rough = Math.exp(exponent);
  return isOrdinary(rough) ? exponential(exponent).high : rough;
}

export function ln(value: number): number {
  return isOrdinary(value) ? logarithm(value).high : Math.log(value);
}

export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 10 && Number.isSafeInteger(exponent)) return Number(`1e${exponent}`);
  const rough = base ** exponent;
  if (!isOrdinary(rough) || !isOrdinary(base) || !isOrdinary(exponent)) return rough;
  const { high, low } = logarithm(Math.abs(base)).multiply(exponent);
  return Math.sign(rough) * exponential(high, low).high;
}
