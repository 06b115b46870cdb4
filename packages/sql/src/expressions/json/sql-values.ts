/** SQL values as JSON. A string is a JSON string where a value is wanted, and JSON text where a document is. */
import { type DataType, DateTime, type Decimal, type Integer } from '@handlerton/core';
import { binaryAsJson, invalidJsonArgument, invalidJsonColumn, notADocument } from '../../errors/json.ts';
import { bytesReader, holdsBytes, textReader } from '../conversion/strings.ts';
import { localReader } from '../conversion/temporals.ts';
import type { Environment } from '../environment.ts';
import type { Reader } from '../nodes.ts';
import { BOOLEAN, isString } from '../typing/types.ts';
import { decodeJson } from './binary-reader.ts';
import { encodeJson } from './binary-writer.ts';
import { FieldType, type Json, JsonBytes, JsonDouble, JsonTemporal } from './document.ts';
import { parseJson, type Refusal } from './parsing.ts';

export function jsonValueReader(from: DataType, environment: Environment): Reader<Json> {
  if (from === BOOLEAN) return Boolean;
  switch (from.kind) {
    case 'json':
      return decodeJson;
    case 'integer':
    case 'year':
      return (value: Integer) => value;
    case 'decimal':
      return (value: Decimal) => value.withScale(Math.max(value.scale, from.scale));
    case 'float':
      return (value: number) => new JsonDouble(value);
    case 'time':
      return (value: number) => new JsonTemporal('time', new DateTime(0, value));
    case 'date':
    case 'datetime':
    case 'timestamp': {
      const read = localReader(from, environment);
      return (value) => new JsonTemporal(from.kind === 'date' ? 'date' : 'datetime', read(value));
    }
    default:
      return holdsBytes(from) ? opaqueReader(from, environment) : textReader(from, environment);
  }
}

function opaqueReader(from: DataType, environment: Environment): Reader<Json> {
  const read = bytesReader(from, environment);
  const isLarge = from.kind !== 'binary' || from.form === 'large';
  const fieldType = from.kind === 'bit' ? FieldType.bit : isLarge ? FieldType.blob : FieldType.varchar;
  return (value) => new JsonBytes(fieldType, read(value));
}

function parsingReader(
  from: DataType,
  environment: Environment,
  refuse: Refusal,
  wrongType: () => Error,
): Reader<Json> {
  if (from.kind === 'json') return decodeJson;
  const read = textReader(from, environment);
  return (value) => {
    if (from.kind === 'binary') throw binaryAsJson();
    if (!isString(from)) throw wrongType();
    return parseJson(read(value), refuse);
  };
}

/** For the argument at `place`, from 1, of the function `name`. */
export function documentReader(from: DataType, place: number, name: string, environment: Environment): Reader<Json> {
  const refuse: Refusal = (reason) => invalidJsonArgument(reason, place, name);
  return parsingReader(from, environment, refuse, () => notADocument(place, name));
}

export function jsonStore(from: DataType, column: string, environment: Environment): Reader<Uint8Array> {
  if (from.kind === 'json') return (value: Uint8Array) => value;
  const refuse: Refusal = (reason) => invalidJsonColumn(reason, column);
  const read = parsingReader(from, environment, refuse, () => refuse('the value is not a string, and needs a CAST'));
  return (value) => encodeJson(read(value));
}
