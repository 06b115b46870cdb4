/**
 * Sums, differences and products of decimals, as plain arithmetic on their unscaled values.
 *
 * The scale of every step follows from the types, so a whole formula needs no `Decimal` but its result. Doubles are exact
 * below 2^53. An operand or a step beyond that, or an operand with another scale than its type's, becomes NaN, and then
 * the formula is worked out again in the general way.
 */

import { Decimal, type Integer } from '@handlerton/core';
import type { Call, Expression } from '../../expressions/expression.ts';
import { isInvariant } from '../../expressions/traversal.ts';
import { scaleOf } from '../../expressions/typing/types.ts';
import type { Code } from './code.ts';

/** Any more would overflow at once. */
const MOST_SHIFT = 15;

/** One part of a formula, as code. */
interface Term {
  readonly scale: number;
  readonly unscaled: string;
  readonly general: string;
}

const exact = (value: number): number => (Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : Number.NaN);
const ofInteger = (value: Integer): number => (typeof value === 'number' ? value : Number.NaN);
const ofDecimal = (value: Decimal, scale: number): number =>
  value.scale === scale && typeof value.unscaled === 'number' ? value.unscaled : Number.NaN;
// Adding zero turns -0 into 0.
const boxed = (unscaled: number, scale: number): Decimal | undefined =>
  Number.isNaN(unscaled) ? undefined : new Decimal(unscaled + 0, scale);

export function isDecimalFormula(expression: Expression): expression is Call {
  const { kind, type } = expression;
  return (
    kind === 'call' && type.kind === 'decimal' && type.scale <= MOST_SHIFT && ['+', '-', '*'].includes(expression.name)
  );
}

/** @param hold Evaluates an operand with `first`, and names it with `again`. */
export function decimalFormula(
  formula: Call,
  code: Code,
  hold: (operand: Expression) => { first: string; again: string },
): string {
  const nullTests: string[] = [];
  const applied = (apply: unknown, ...args: unknown[]): string => `${code.constant(apply)}(${args.join(', ')})`;
  const evaluated = (operand: Expression): string => {
    const { first, again } = hold(operand);
    nullTests.push(`${first} === null`);
    return again;
  };
  const termOf = (part: Expression): Term => {
    if (isDecimalFormula(part) && !isInvariant(part)) return stepOf(part);
    if (part.kind === 'call' && part.conversion && part.args[0].type.kind === 'integer') {
      const value = evaluated(part.args[0]);
      return { scale: 0, unscaled: applied(ofInteger, value), general: applied(part.apply, value) };
    }
    const [value, scale] = [evaluated(part), scaleOf(part.type) ?? 0];
    return { scale, unscaled: applied(ofDecimal, value, scale), general: value };
  };
  const stepOf = ({ name, args, apply }: Call): Term => {
    const [a, b] = args.map(termOf);
    const scale = name === '*' ? a.scale + b.scale : Math.max(a.scale, b.scale);
    const [left, right] = [a, b].map((term) =>
      name === '*' || term.scale === scale
        ? term.unscaled
        : applied(exact, `${term.unscaled} * 1e${scale - term.scale}`),
    );
    return {
      scale,
      unscaled: applied(exact, `${left} ${name} ${right}`),
      general: applied(apply, a.general, b.general),
    };
  };
  const { scale, unscaled, general } = stepOf(formula);
  return `(${nullTests.join(' || ')} ? null : ${applied(boxed, unscaled, scale)} ?? ${general})`;
}
