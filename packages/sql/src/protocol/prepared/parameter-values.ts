/** Parameters as typed values. Types are shared objects, and few, so that one plan serves every execution. */
import { type DataType, Decimal, type Integer, toInteger } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import type { Environment, TypedValue } from '../../expressions/index.ts';
import {
  BIGINT,
  connectionCollation,
  DOUBLE,
  NULL_TYPE,
  stringType,
  UNSIGNED,
} from '../../expressions/typing/types.ts';

export const NULL_PARAMETER: TypedValue = { type: NULL_TYPE, value: null };

const MOST_DIGITS = 65;
const MOST_DECIMALS = 30;
const STRING_LENGTHS = [255, 16_383, 2 ** 22 - 1, 2 ** 30];
const stringTypes = new Map<string, DataType[]>();

export function integerParameter(value: Integer): TypedValue {
  if (typeof value === 'number' || BigInt.asIntN(64, value) === value) return { type: BIGINT, value };
  return BigInt.asUintN(64, value) === value ? { type: UNSIGNED, value } : numeralParameter(String(value));
}

export function doubleParameter(value: number): TypedValue {
  return { type: DOUBLE, value };
}

/** What the same digits would be in a statement: a DECIMAL if one can hold them, and otherwise a DOUBLE. */
export function numeralParameter(numeral: string): TypedValue {
  const [, whole, fraction = ''] = /^([-+]?\d*)(?:\.(\d*))?$/.exec(numeral) ?? [];
  if (whole === undefined || fraction.length > MOST_DECIMALS || whole.length + fraction.length > MOST_DIGITS) {
    return doubleParameter(Number(numeral));
  }
  const scale = fraction.length;
  const value = new Decimal(toInteger(BigInt(whole + fraction)), scale);
  return { type: { kind: 'decimal', precision: MOST_DIGITS, scale }, value };
}

export function textParameter(value: string, environment: Environment): TypedValue {
  const name = connectionCollation(environment);
  const { charset } = collationNamed(name);
  const fits = charset.name === 'utf8mb4' || (charset.name !== 'binary' && charset.holds(value));
  return { type: sharedStringType(fits ? name : 'utf8mb4_0900_ai_ci', value.length), value };
}

export function bytesParameter(value: Uint8Array): TypedValue {
  return { type: sharedStringType('binary', value.length), value };
}

function sharedStringType(collation: string, length: number): DataType {
  let types = stringTypes.get(collation);
  if (!types) {
    types = STRING_LENGTHS.map((most) => stringType(collation, most));
    stringTypes.set(collation, types);
  }
  let size = 0;
  while (size < types.length - 1 && length > STRING_LENGTHS[size]) size++;
  return types[size];
}
