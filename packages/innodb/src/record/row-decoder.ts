/**
 * Turns records into rows. A scan spends most of its time here, so the walk over a record is unrolled into a function
 * for each set of wanted columns: offsets that are known become constants, and integers are read in line. The
 * function's text holds nothing but numbers from the layout.
 */

import type { Value } from '@handlerton/core';
import { EXTENDED, RECORD_HEADER_SIZE } from '../page/record-header.ts';
import type { Field } from './field.ts';
import { ADDED_NULL, EXTERNAL, HIGH_BITS, NULL_BITS, type RecordLayout, TWO_BYTES } from './record-layout.ts';

/** Sets the wanted columns of `row` from the record at `origin`. */
export type RowDecoder = (bytes: Uint8Array, origin: number, row: Value[]) => void;

/** The value of a field that ends in a pointer to overflow pages. */
export type ExternalReader = (field: Field, bytes: Uint8Array, start: number, length: number) => Value;

/** @param wanted The places of the fields to decode, ascending. */
export function compileDecoder(layout: RecordLayout, wanted: readonly number[], external: ExternalReader): RowDecoder {
  const fields = layout.fields.slice(0, (wanted.at(-1) ?? -1) + 1);
  let nullBit = 0;
  const steps = fields.map((field, index) => {
    const decodes = wanted.includes(index);
    if (index >= layout.originalFields) return addedStep(field, index, decodes, index - layout.originalFields);
    const step = field.fixedBytes > 0 ? fixedStep(field, index, decodes) : varyingStep(field, index, decodes);
    if (!field.nullable) return step;
    const test = `b[origin - ${NULL_BITS + (nullBit >> 3)}] & ${1 << (nullBit++ & 7)}`;
    return `if (${test}) { ${decodes ? `row[${field.column}] = null;` : ''} } else { ${step} }`;
  });
  const text = `${wanted.map((index) => `const codec${index} = fields[${index}].codec;`).join('\n')}
    return function decode(b, origin, row) {
      let at = origin, lengthAt = origin - ${NULL_BITS + layout.nullBytes}, length = 0, first = 0, high = 0, added = 0;
      ${steps.join('\n')}
    };`;
  return new Function('fields', 'external', text)(fields, external);
}

function fixedStep(field: Field, index: number, decodes: boolean): string {
  const skip = `at += ${field.fixedBytes};`;
  if (!decodes) return skip;
  const general = `codec${index}.read(b, at, ${field.fixedBytes})`;
  const value = field.type.kind === 'integer' ? integerText(field.fixedBytes, !field.type.unsigned, general) : general;
  return `row[${field.column}] = ${value}; ${skip}`;
}

function varyingStep(field: Field, index: number, decodes: boolean): string {
  const inPage = `codec${index}.read(b, at, length)`;
  if (!field.long) return `length = b[lengthAt--]; ${decodes ? `row[${field.column}] = ${inPage};` : ''} at += length;`;
  const value = `first >= ${TWO_BYTES | EXTERNAL} ? external(fields[${index}], b, at, length) : ${inPage}`;
  return `length = first = b[lengthAt--];
    if (first >= ${TWO_BYTES}) length = ((first & ${HIGH_BITS}) << 8) | b[lengthAt--];
    ${decodes ? `row[${field.column}] = ${value};` : ''} at += length;`;
}

/** @param rank How many added fields come before it. */
function addedStep(field: Field, index: number, decodes: boolean, rank: number): string {
  const count = `if (b[origin - ${RECORD_HEADER_SIZE}] & ${EXTENDED}) added = (b[lengthAt--] << 8) | b[lengthAt--];`;
  const set = (value: string): string => (decodes ? `row[${field.column}] = ${value};` : '');
  const value = `first & ${EXTERNAL} ? external(fields[${index}], b, at, length) : codec${index}.read(b, at, length)`;
  return `${rank === 0 ? count : ''}
    if (added <= ${rank}) { ${set(`fields[${index}].missing`)} } else {
      first = b[lengthAt--];
      length = ((first & ${HIGH_BITS}) << 8) | b[lengthAt--];
      if (first & ${ADDED_NULL}) { ${set('null')} } else { ${set(value)} at += length; }
    }`;
}

/** An integer is big-endian, with its sign bit flipped. Only a BIGINT far from zero needs the general reader. */
function integerText(size: number, signed: boolean, general: string): string {
  const word = (start: number, bytes: number): string =>
    `(${Array.from({ length: bytes }, (_, index) => `b[at + ${start + index}] << ${8 * (bytes - 1 - index)}`).join(' | ')})`;
  if (size < 4) return signed ? `${word(0, size)} - ${2 ** (8 * size - 1)}` : word(0, size);
  const first = signed ? `${word(0, 4)} ^ ${-(2 ** 31)}` : `${word(0, 4)} >>> 0`;
  if (size === 4) return first;
  const low = `(${word(4, 4)} >>> 0)`;
  const safe = `high > ${-(2 ** 21)} && high < ${2 ** 21}`;
  return `(high = ${first}) === 0 ? ${low} : ${safe} ? high * ${2 ** 32} + ${low} : ${general}`;
}
