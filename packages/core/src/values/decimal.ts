import type { Integer } from './value.ts';

/** An exact number: `unscaled` × 10^-`scale`. */
export class Decimal {
  constructor(
    readonly unscaled: Integer,
    readonly scale: number,
  ) {}
}
