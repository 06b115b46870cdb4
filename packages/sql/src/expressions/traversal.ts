/** Walking, rewriting and comparing bound expressions. */
import { sameValue } from '@handlerton/core/parts';
import type { Column, Expression } from './expression.ts';

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
      return [];
    case 'call':
    case 'and':
    case 'or':
    case 'subquery':
      return expression.args;
    case 'comparison':
      return [expression.left, expression.right];
    case 'in':
      return [expression.operand, ...expression.list];
    case 'not':
    case 'null-test':
      return [expression.operand];
    case 'case':
      return [...expression.branches.flatMap(({ condition, result }) => [condition, result]), expression.otherwise];
    case 'let':
      return [expression.value, expression.body];
  }
}

function mapChildren(expression: Expression, change: (child: Expression) => Expression): Expression {
  switch (expression.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
      return expression;
    case 'call':
    case 'and':
    case 'or':
    case 'subquery':
      return { ...expression, args: expression.args.map(change) };
    case 'comparison':
      return { ...expression, left: change(expression.left), right: change(expression.right) };
    case 'in':
      return { ...expression, operand: change(expression.operand), list: expression.list.map(change) };
    case 'not':
    case 'null-test':
      return { ...expression, operand: change(expression.operand) };
    case 'case': {
      const branches = expression.branches.map((branch) => ({
        condition: change(branch.condition),
        result: change(branch.result),
      }));
      return { ...expression, branches, otherwise: change(expression.otherwise) };
    }
    case 'let':
      return { ...expression, value: change(expression.value), body: change(expression.body) };
  }
}

/** Replaces each outermost part for which `replacement` has an answer. */
export function rewrite(expression: Expression, replacement: (part: Expression) => Expression | undefined): Expression {
  return replacement(expression) ?? mapChildren(expression, (child) => rewrite(child, replacement));
}

export function someExpression(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || childrenOf(expression).some((child) => someExpression(child, test));
}

/** The columns that the expressions read from outside themselves. */
export function columnsOf(expressions: Iterable<Expression>): Set<Column> {
  const columns = new Set<Column>();
  const visit = (expression: Expression): void => {
    if (expression.kind === 'column') columns.add(expression.column);
    for (const child of childrenOf(expression)) visit(child);
    if (expression.kind === 'let') columns.delete(expression.column);
  };
  for (const expression of expressions) visit(expression);
  return columns;
}

/** Whether evaluating it twice may differ from evaluating it once. */
export function isVolatile(expression: Expression): boolean {
  return someExpression(
    expression,
    (part) => (part.kind === 'call' && part.changes === 'volatile') || (part.kind === 'subquery' && part.volatile),
  );
}

/** Whether evaluating it may have to wait. */
export function maySuspend(expression: Expression): boolean {
  return someExpression(expression, (part) => part.kind === 'subquery' || (part.kind === 'call' && !!part.suspends));
}

/** Whether its value is known when the statement starts, without reading a row. */
export function isInvariant(expression: Expression): boolean {
  return columnsOf([expression]).size === 0 && !isVolatile(expression) && !maySuspend(expression);
}

/** The conditions that must all be true for it to be true. */
export function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === 'and' ? condition.args.flatMap(conjunctsOf) : [condition];
}

export function withoutConversion(expression: Expression): Expression {
  return expression.kind === 'call' && expression.conversion ? withoutConversion(expression.args[0]) : expression;
}

/** Whether two expressions are the same computation, as GROUP BY and ORDER BY match them. */
export function sameExpression(a: Expression, b: Expression, renamed?: ReadonlyMap<Column, Column>): boolean {
  if (a === b) return true;
  if (a.kind === 'column' && b.kind === 'column') return (renamed?.get(a.column) ?? a.column) === b.column;
  if (a.kind === 'constant' && b.kind === 'constant') return a.type.kind === b.type.kind && sameValue(a.value, b.value);
  if (a.kind !== b.kind || operationOf(a) !== operationOf(b)) return false;
  const inner = a.kind === 'let' && b.kind === 'let' ? new Map(renamed).set(a.column, b.column) : renamed;
  const [left, right] = [childrenOf(a), childrenOf(b)];
  return left.length === right.length && left.every((child, i) => sameExpression(child, right[i], inner));
}

function operationOf(expression: Expression): unknown {
  switch (expression.kind) {
    case 'parameter':
      return expression.index;
    case 'call':
      return `${expression.name} ${JSON.stringify(expression.type)}`;
    case 'comparison':
      return expression.operator;
    case 'null-test':
      return expression.negated;
    case 'subquery':
      return expression.text;
    default:
      return undefined;
  }
}
