/**
 * Evaluates an expression by walking it. This is for what runs once or beside a write, where generating code would
 * cost more than it saves: a cell of VALUES, a default, a constant that the binder or the optimizer wants to see.
 */
import type { Value } from '@handlerton/core';
import { comparatorOf } from '@handlerton/core/internal';
import type { Call, Column, Comparison, ComparisonOperator, Expression, InList, Junction } from './expression.ts';

/** Where an expression's parameters and columns get their values. */
export interface Frame {
  readonly parameters: readonly Value[];
  read?(column: Column): Value | undefined;
}

/** The expression must not be one that `maySuspend`. */
export function evaluate(expression: Expression, frame: Frame): Value {
  switch (expression.kind) {
    case 'constant':
      return expression.value;
    case 'parameter':
      return frame.parameters[expression.index];
    case 'column':
      return frame.read?.(expression.column) ?? null;
    case 'call':
      return call(expression, frame);
    case 'comparison':
      return comparison(expression, frame);
    case 'in':
      return inList(expression, frame);
    case 'and':
    case 'or':
      return junction(expression, frame);
    case 'not': {
      const operand = evaluate(expression.operand, frame);
      return operand === null ? null : Number(!operand);
    }
    case 'null-test':
      return Number((evaluate(expression.operand, frame) === null) !== expression.negated);
    case 'case': {
      const taken = expression.branches.find(({ condition }) => evaluate(condition, frame));
      return evaluate(taken?.result ?? expression.otherwise, frame);
    }
    case 'let': {
      const value = evaluate(expression.value, frame);
      const read = (column: Column): Value | undefined => (column === expression.column ? value : frame.read?.(column));
      return evaluate(expression.body, { parameters: frame.parameters, read });
    }
    case 'subquery':
      throw new Error('A subquery needs the executor');
  }
}

function call({ args, apply, acceptsNull }: Call, frame: Frame): Value {
  const values: Value[] = [];
  for (const argument of args) {
    const value = evaluate(argument, frame);
    if (value === null && !acceptsNull) return null;
    values.push(value);
  }
  return (apply as (...values: Value[]) => Value)(...values);
}

const HOLDS: Readonly<Record<ComparisonOperator, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<=>': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

function comparison({ operator, domain, left, right }: Comparison, frame: Frame): Value {
  const a = evaluate(left, frame);
  if (a === null && operator !== '<=>') return null;
  const b = evaluate(right, frame);
  if (b === null && operator !== '<=>') return null;
  return Number(HOLDS[operator](comparatorOf(domain)(a, b)));
}

function inList({ domain, operand, list }: InList, frame: Frame): Value {
  const value = evaluate(operand, frame);
  if (value === null) return null;
  const compare = comparatorOf(domain);
  let unknown = false;
  for (const item of list) {
    const candidate = evaluate(item, frame);
    if (candidate === null) unknown = true;
    else if (compare(value, candidate) === 0) return 1;
  }
  return unknown ? null : 0;
}

function junction({ kind, args }: Junction, frame: Frame): Value {
  const decisive = kind === 'or';
  let unknown = false;
  for (const argument of args) {
    const value = evaluate(argument, frame);
    if (value === null) unknown = true;
    else if (Boolean(value) === decisive) return Number(decisive);
  }
  return unknown ? null : Number(!decisive);
}
