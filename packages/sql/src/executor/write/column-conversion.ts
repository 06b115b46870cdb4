/** How ALTER TABLE takes a column's values to a new type, which is not always as an INSERT would store them. */
import type { ColumnDefinition, DataType } from '@handlerton/core';
import { integerReader } from '../../expressions/conversion/numbers.ts';
import { textReader } from '../../expressions/conversion/strings.ts';
import type { Environment } from '../../expressions/environment.ts';
import { storeConverter } from '../../expressions/index.ts';
import type { Store } from '../../expressions/storing/target.ts';
import { isNumeric } from '../../expressions/typing/types.ts';

const NUMBER: DataType = { kind: 'integer', bytes: 8, unsigned: true };
const DIGITS: DataType = { kind: 'text', form: 'varying', length: 255, collation: 'utf8mb4_bin' };

/**
 * Undefined if the values stay as they are.
 *
 * @param checksDates A date that the `sql_mode` forbids is complained of, though its type stays.
 */
export function columnConversion(
  from: DataType,
  column: ColumnDefinition,
  checksDates: boolean,
  environment: Environment,
): Store | undefined {
  const to = column.type;
  const isChecked = checksDates && (to.kind === 'date' || to.kind === 'datetime');
  if (!isChecked && JSON.stringify(from) === JSON.stringify(to)) return undefined;
  const between = typeBetween(from, to);
  const store = storeConverter(between ?? from, column, environment);
  if (!between) return store;
  const read = between === NUMBER ? integerReader(from, environment, true) : textReader(from, environment);
  return (value) => store(read(value));
}

/** BIT comes and goes as a number, not as bytes. A number becomes a member's name, not its position, or JSON text. */
function typeBetween(from: DataType, to: DataType): DataType | undefined {
  if (from.kind === 'bit') return 'form' in to && to.form !== 'large' ? NUMBER : undefined;
  if (to.kind === 'bit') return 'form' in from ? NUMBER : undefined;
  return isNumeric(from) && ('members' in to || to.kind === 'json') ? DIGITS : undefined;
}
