/** A partitioning's rules and values, as information_schema and SHOW write them. */
import type { DataType, Value } from '@handlerton/core';
import type { TableSchema } from '../catalog/schema.ts';
import { textFormatter } from '../expressions/index.ts';
import { hexOf } from '../expressions/text/bytes.ts';
import { quoteString } from '../parser/quoting.ts';
import { valueTypes } from '../partitions/division.ts';
import type { Partition, PartitionRule } from '../partitions/partitioning.ts';

export function methodText({ method, linear, expression }: PartitionRule): string {
  const hasColumns = expression === undefined && method !== 'key';
  return `${linear ? 'LINEAR ' : ''}${method.toUpperCase()}${hasColumns ? ' COLUMNS' : ''}`;
}

/** What stands in the parentheses of VALUES. */
export function valuesText({ values }: Partition, rule: PartitionRule, table: TableSchema): string | undefined {
  const types = valueTypes(rule, table);
  const isNull = (tuple: readonly Value[]): number => Number(rule.expression !== undefined && tuple[0] === null);
  const tuples = values
    ?.toSorted((a, b) => isNull(b) - isNull(a))
    .map((tuple) => types.map((type, place) => literalText(tuple[place], type)).join(','));
  return tuples?.map((tuple) => (rule.method === 'list' && types.length > 1 ? `(${tuple})` : tuple)).join(',');
}

function literalText(value: Value | undefined, type: DataType): string {
  if (value === undefined) return 'MAXVALUE';
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `_binary X'${hexOf(value)}'`;
  return type.kind === 'integer' ? String(value) : quoteString(textFormatter(type)(value));
}
