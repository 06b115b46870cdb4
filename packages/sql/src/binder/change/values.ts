/** The rows of VALUES. */
import { Decimal, type Value } from '@handlerton/core';
import { wrongValueCount } from '../../errors/write-errors.ts';
import type { Expression } from '../../expressions/expression.ts';
import { constant } from '../../expressions/index.ts';
import { NULL } from '../../expressions/nodes.ts';
import { SAFE_DIGITS } from '../../parser/expressions/literals.ts';
import type { ExpressionNode, Literal } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import type { InsertValues, WriteTarget } from '../tree/change.ts';
import { bindStored, refuseSubqueriesOf } from './assignments.ts';

type CellBinder = (node: ExpressionNode) => Expression;

export function bindRows(
  rows: readonly (readonly ExpressionNode[])[],
  given: readonly number[],
  target: WriteTarget,
  place: Place,
): InsertValues {
  const isBulk = rows.length > 1 && place.binding.parameters.values.length === 0;
  const binders = given.map((column): CellBinder => {
    const bind: CellBinder = (node) => {
      const stored = bindStored(node, column, target, place);
      refuseSubqueriesOf(target.schema, [stored]);
      return stored;
    };
    return isBulk && !target.schema.columns[column].generated ? convertingLiterals(bind, place) : bind;
  });
  const bound = rows.map((row, number) => {
    if (row.length !== given.length) throw wrongValueCount(number + 1);
    return row.map((cell, i) => binders[i](cell));
  });
  return { kind: 'rows', rows: bound };
}

/**
 * A dump has many thousands of like literals in a column. The first of each kind is bound, and its conversion is applied
 * to the others at once, which leaves one small constant of each. A literal that draws any remark is bound in full
 * instead, so that the remark comes in its turn and names its row.
 */
function convertingLiterals(bind: CellBinder, { binding }: Place): CellBinder {
  const { diagnostics } = binding.environment;
  const models = new Map<unknown, Expression>();
  return (node) => {
    if (node.kind !== 'literal') return bind(node);
    const value = plainValue(node.literal);
    if (value === undefined) return bind(node);
    const kind = value instanceof Decimal ? value.scale : node.literal.type;
    const model = models.get(kind);
    if (!model) return models.set(kind, bind(node)).get(kind) as Expression;
    if (value === null) return NULL;
    if (model.kind !== 'call' || model.args[0].type.kind === 'binary') return bind(node);
    const stored = diagnostics.unremarked(model.apply as (value: Value) => Value, value);
    return stored === undefined ? bind(node) : constant(stored, model.type);
  };
}

/** Undefined for a literal whose type depends on more than its kind and its scale. */
function plainValue(literal: Literal): Value | undefined {
  switch (literal.type) {
    case 'null':
      return null;
    case 'integer':
      return typeof literal.value === 'number' ? literal.value : undefined;
    case 'string':
      return literal.charset || literal.bytes ? undefined : literal.value;
    case 'decimal':
      return literal.text.length <= SAFE_DIGITS ? Decimal.parse(literal.text) : undefined;
    default:
      return undefined;
  }
}
