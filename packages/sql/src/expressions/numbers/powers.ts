/**
 * Powers and logarithms that give the nearest double, as C's library does. JavaScript's own are often one unit off in the
 * last place, which shows in the text of a result: 2 ** 1.5 is 2.82842712474619 there, not 2.8284271247461903.
 *
 * They are worked out in pairs of doubles, whose sum has about 100 bits.
 */

type Pair = readonly [high: number, low: number];

const LN_2: Pair = [Math.LN2, 2.3190468138462996e-17];
/** Multiplying by this cuts a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** The series is summed for the exponent halved so many times, and then squared back. */
const HALVINGS = 8;
/** Near the ends of the range of doubles, the low half of a pair has no room. */
const [TINY, HUGE] = [1e-290, 1e290];

function sum(a: number, b: number): Pair {
  const high = a + b;
  const ofB = high - a;
  return [high, a - (high - ofB) + (b - ofB)];
}

function upperHalf(value: number): number {
  return value * SPLITTER - (value * SPLITTER - value);
}

function add(a: Pair, b: Pair): Pair {
  const highs = sum(a[0], b[0]);
  return sum(highs[0], highs[1] + a[1] + b[1]);
}

function multiply(a: Pair, b: Pair): Pair {
  const high = a[0] * b[0];
  const [a1, b1] = [upperHalf(a[0]), upperHalf(b[0])];
  const [a2, b2] = [a[0] - a1, b[0] - b1];
  return sum(high, a1 * b1 - high + a1 * b2 + a2 * b1 + a2 * b2 + (a[0] * b[1] + a[1] * b[0]));
}

const ONE_SIXTH: Pair = [1 / 6, 9.25185853854297e-18];

function exponential(exponent: Pair): Pair {
  const twos = Math.round(exponent[0] / Math.LN2);
  const x = multiply(add(exponent, multiply(LN_2, [-twos, 0])), [2 ** -HALVINGS, 0]);
  const tail = x[0] * (1 / 24 + x[0] * (1 / 120 + x[0] * (1 / 720 + x[0] * (1 / 5040 + x[0] / 40320))));
  // The 1 at the head of the series is left out until the end, where it would cost digits.
  let rest = add(x, multiply(multiply(x, x), add([0.5, 0], multiply(x, add(ONE_SIXTH, [tail, 0])))));
  for (let i = 0; i < HALVINGS; i++) rest = multiply(rest, add(rest, [2, 0]));
  return multiply(add(rest, [1, 0]), [2 ** twos, 0]);
}

/** One step of Newton's method doubles the digits of the runtime's answer. */
function logarithm(value: number): Pair {
  const rough = Math.log(value);
  return add([rough, 0], add(multiply([value, 0], exponential([-rough, 0])), [-1, 0]));
}

const isOrdinary = (value: number): boolean => Math.abs(value) > TINY && Math.abs(value) < HUGE;

export function exp(exponent: number): number {
  const rough = Math.exp(exponent);
  return isOrdinary(rough) ? exponential([exponent, 0])[0] : rough;
}

export function ln(value: number): number {
  return isOrdinary(value) ? logarithm(value)[0] : Math.log(value);
}

export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 10 && Number.isSafeInteger(exponent)) return Number(`1e${exponent}`);
  const rough = base ** exponent;
  if (!isOrdinary(rough) || !isOrdinary(base) || !isOrdinary(exponent)) return rough;
  return Math.sign(rough) * exponential(multiply(logarithm(Math.abs(base)), [exponent, 0]))[0];
}
