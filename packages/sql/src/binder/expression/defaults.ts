import type { ClockType } from '@handlerton/core';
import type { ColumnSchema } from '../../catalog/schema.ts';
import { noDefault } from '../../errors/write-errors.ts';
import type { Expression } from '../../expressions/expression.ts';
import { assignment, constant, currentTime, zeroValue } from '../../expressions/index.ts';
import { call } from '../../expressions/nodes.ts';
import { parseExpression } from '../../parser/index.ts';
import type { Place } from '../scope.ts';

/** What a column takes when it is given no value. An expression's names are resolved in `place`. */
export function defaultOf(column: ColumnSchema, place: Place): Expression {
  const { binding } = place;
  const { type } = column;
  switch (column.default?.kind) {
    case 'value':
      return constant(column.default.value, type);
    case 'now':
      return call('now', type, [], () => currentTime(type as ClockType, binding.environment), { changes: 'statement' });
    case 'expression':
      return assignment(place.bindExpression(parseExpression(column.default.expression, {}), place), column, binding);
    case undefined: {
      if (column.nullable || column.autoIncrement || column.generated) return constant(null, type);
      if (type.kind === 'enum') return constant(zeroValue(type), type);
      const complain = (): unknown => {
        binding.environment.diagnostics.complain(noDefault(column.name));
        return zeroValue(type);
      };
      return call('no default', type, [], complain, { changes: 'volatile' });
    }
  }
}
