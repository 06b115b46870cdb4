/** Keys and ranges as the remote's SQL. */
import type { Key, KeyBound, KeyPart, KeyRange, Value } from '@handlerton/core';
import type { MappedColumn } from './columns.ts';

/** A part of a key, with its column. */
export interface MappedPart extends KeyPart {
  readonly mapped: MappedColumn;
}

/** It leaves out the parts that the remote would compare in another way. The caller tests those. */
export function rangeCondition(parts: readonly MappedPart[], range: KeyRange): string {
  if (range.kind === 'equal') return equalKey(parts, range.key);
  return all([boundCondition(parts, range.start, true), boundCondition(parts, range.end, false)]);
}

export function anyKeyCondition(parts: readonly MappedPart[], keys: readonly Key[]): string {
  const [first] = parts;
  const isList = first.mapped.comparesAlike && keys.every((key) => key.length === 1 && key[0] !== null);
  if (isList) return `${operand(first)} IN (${[...new Set(keys.map(([value]) => first.mapped.literal(value)))]})`;
  return [...new Set(keys.map((key) => `(${equalKey(parts, key)})`))].join(' OR ');
}

export function orderClause(parts: readonly MappedPart[], reverse: boolean): string {
  const terms = parts.map((part) => operand(part) + (Boolean(part.descending) === reverse ? '' : ' DESC'));
  return terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : '';
}

export function equalValue(part: MappedPart, value: Value): string {
  return value === null ? `${operand(part)} IS NULL` : `${operand(part)} = ${part.mapped.literal(value)}`;
}

export function all(conditions: readonly string[]): string {
  return conditions.filter((condition) => condition !== 'TRUE').join(' AND ') || 'TRUE';
}

function equalKey(parts: readonly MappedPart[], key: Key): string {
  return all(key.flatMap((value, n) => (parts[n].mapped.comparesAlike ? equalValue(parts[n], value) : [])));
}

/** Spelled out part by part, since a row comparison knows neither NULL nor descending parts, and uses no index. */
function boundCondition(parts: readonly MappedPart[], bound: KeyBound | undefined, isStart: boolean): string {
  if (!bound) return 'TRUE';
  const { key, inclusive } = bound;
  const from = (n: number): string => {
    const isLast = n === key.length - 1;
    const past = comparison(parts[n], isStart !== Boolean(parts[n].descending), isLast && inclusive, key[n]);
    return isLast ? past : `(${past} OR ${equalValue(parts[n], key[n])} AND ${from(n + 1)})`;
  };
  return key.length > 0 ? from(0) : inclusive ? 'TRUE' : 'FALSE';
}

/** NULL is less than every value. */
function comparison(part: MappedPart, isGreater: boolean, orEqual: boolean, value: Value): string {
  const { type, nullable } = part.mapped.definition;
  const name = operand(part);
  if (value === null && isGreater) return orEqual ? 'TRUE' : `${name} IS NOT NULL`;
  if (value === null) return orEqual ? `${name} IS NULL` : 'FALSE';
  // Members are in the order of their numbers, not of their names.
  const literal = 'members' in type ? String(value) : part.mapped.literal(value);
  const test = `${name} ${isGreater ? '>' : '<'}${orEqual ? '=' : ''} ${literal}`;
  return nullable && !isGreater ? `(${test} OR ${name} IS NULL)` : test;
}

function operand({ mapped, prefix }: MappedPart): string {
  return prefix ? `LEFT(${mapped.name}, ${prefix})` : mapped.name;
}
