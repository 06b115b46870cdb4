/** Accumulators of numbers. Adding a row allocates nothing while the values are within 2^53. */

import { Decimal, type Integer, toInteger, type Value } from '@handlerton/core';
import { addIntegers, negateInteger } from '@handlerton/core/internal';
import { divideDecimals } from '../numbers/decimals.ts';
import { finite } from '../operators/arithmetic.ts';
import type { Accumulator } from './aggregate.ts';

const SAFE = Number.MAX_SAFE_INTEGER;

export class Count implements Accumulator {
  private count = 0;

  add(): void {
    this.count++;
  }

  remove(): void {
    this.count--;
  }

  result(): Value {
    return this.count;
  }
}

/** An exact total, or the average if it is given how many digits a division adds. */
abstract class ExactSum {
  protected count = 0;
  /** The total is `running` + `carried`. The first takes values for as long as a double holds it exactly. */
  protected running = 0;
  protected carried = 0n;

  constructor(private readonly averageIncrement: number | undefined) {}

  protected addUnscaled(value: Integer): void {
    if (typeof value === 'number') {
      const sum = this.running + value;
      if (sum <= SAFE && sum >= -SAFE) {
        this.running = sum;
        return;
      }
    }
    this.carried += BigInt(this.running) + BigInt(value);
    this.running = 0;
  }

  protected get unscaled(): Integer {
    return this.carried === 0n ? this.running : addIntegers(toInteger(this.carried), this.running);
  }

  protected resultOf(total: Decimal): Value {
    if (this.count === 0) return null;
    return this.averageIncrement === undefined
      ? total
      : divideDecimals(total, new Decimal(this.count, 0), this.averageIncrement);
  }
}

export class IntegerSum extends ExactSum implements Accumulator {
  add(value: Integer): void {
    this.count++;
    this.addUnscaled(value);
  }

  remove(value: Integer): void {
    this.count--;
    this.addUnscaled(negateInteger(value));
  }

  result(): Value {
    return this.resultOf(new Decimal(this.unscaled, 0));
  }
}

export class DecimalSum extends ExactSum implements Accumulator {
  private scale = 0;

  add(value: Decimal): void {
    this.count++;
    if (value.scale === this.scale) this.addUnscaled(value.unscaled);
    else this.restartFrom(new Decimal(this.unscaled, this.scale).add(value));
  }

  remove(value: Decimal): void {
    this.add(value.negate());
    this.count -= 2;
  }

  result(): Value {
    return this.resultOf(new Decimal(this.unscaled, this.scale));
  }

  private restartFrom(total: Decimal): void {
    this.scale = total.scale;
    this.running = 0;
    this.carried = 0n;
    this.addUnscaled(total.unscaled);
  }
}

export class DoubleSum implements Accumulator {
  private count = 0;
  private total = 0;

  constructor(private readonly averages: boolean) {}

  add(value: number): void {
    this.count++;
    this.total += value;
  }

  result(): Value {
    if (this.count === 0) return null;
    return finite(this.averages ? this.total / this.count : this.total, this.averages ? 'AVG' : 'SUM');
  }
}

/** By Welford's method, which loses no digits to a large mean. */
export class Variance implements Accumulator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly ofSample: boolean,
    private readonly takesRoot: boolean,
  ) {}

  add(value: number): void {
    const distance = value - this.mean;
    this.mean += distance / ++this.count;
    this.squares += distance * (value - this.mean);
  }

  result(): Value {
    const divisor = this.ofSample ? this.count - 1 : this.count;
    if (divisor <= 0) return null;
    const variance = finite(this.squares / divisor, 'VARIANCE');
    return this.takesRoot ? Math.sqrt(variance) : variance;
  }
}
