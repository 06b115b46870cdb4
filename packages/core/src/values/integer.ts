/** A whole number: a `number` whenever it is a safe integer, and a `bigint` only beyond that. Never `-0`. */
export type Integer = number | bigint;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/**
 * Gives a `bigint` the form of an `Integer`.
 *
 * @example
 * toInteger(7n); // 7
 */
export function toInteger(value: bigint): Integer {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** The least and the greatest value of an integer type. */
export interface IntegerRange {
  readonly min: Integer;
  readonly max: Integer;
}

/**
 * The exact sum.
 *
 * @example
 * addIntegers(Number.MAX_SAFE_INTEGER, 2); // 9007199254740993n
 */
export function addIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) return sum;
  }
  return toInteger(BigInt(a) + BigInt(b));
}

/** The exact difference. */
export function subtractIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a - b;
    if (Math.abs(difference) <= Number.MAX_SAFE_INTEGER) return difference;
  }
  return toInteger(BigInt(a) - BigInt(b));
}

/** The exact product. */
export function multiplyIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    // Adding zero turns -0 into 0.
    const product = a * b + 0;
    if (Math.abs(product) <= Number.MAX_SAFE_INTEGER) return product;
  }
  return toInteger(BigInt(a) * BigInt(b));
}

export function negateInteger(value: Integer): Integer {
  return typeof value === 'number' ? 0 - value : -value;
}

/** Cut towards zero. The divisor is not zero. */
export function divideIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return toInteger(BigInt(a) / BigInt(b));
}

/** With the sign of `a`. The divisor is not zero. */
export function remainderOfIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return toInteger(BigInt(a) % BigInt(b));
}

export function compareIntegers(a: Integer, b: Integer): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

const SAFE_POWERS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const largePowers: bigint[] = [];

export function powerOfTen(exponent: number): Integer {
  if (exponent < SAFE_POWERS.length) return SAFE_POWERS[exponent];
  largePowers[exponent] ??= 10n ** BigInt(exponent);
  return largePowers[exponent];
}

const SIGNED_BIGINT: IntegerRange = { min: -(2n ** 63n), max: 2n ** 63n - 1n };
const UNSIGNED_BIGINT: IntegerRange = { min: 0, max: 2n ** 64n - 1n };

/**
 * What a column of this type can hold.
 *
 * @example
 * integerRange({ bytes: 1 }); // { min: -128, max: 127 }
 */
export function integerRange({
  bytes,
  unsigned,
}: {
  readonly bytes: number;
  readonly unsigned?: boolean;
}): IntegerRange {
  if (bytes === 8) return unsigned ? UNSIGNED_BIGINT : SIGNED_BIGINT;
  const half = 2 ** (8 * bytes - 1);
  return unsigned ? { min: 0, max: 2 * half - 1 } : { min: -half, max: half - 1 };
}
