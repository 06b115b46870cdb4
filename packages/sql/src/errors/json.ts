/** Errors of the JSON type and its functions. */
import { SqlError } from '@handlerton/core';
import { excerpt } from './expressions.ts';

export function invalidJsonColumn(reason: string, column: string): SqlError {
  return new SqlError(3140, 'ER_INVALID_JSON_TEXT', '22032', `Invalid JSON text for column '${column}': ${reason}`);
}

export function invalidJsonArgument(reason: string, place: number, name: string): SqlError {
  const message = `Invalid JSON text in argument ${place} of ${name.toUpperCase()}: ${reason}`;
  return new SqlError(3141, 'ER_INVALID_JSON_TEXT_IN_PARAM', '22032', message);
}

export function invalidJsonPath(path: string, position: number): SqlError {
  const message = `The JSON path '${excerpt(path)}' cannot be read at position ${position}`;
  return new SqlError(3143, 'ER_INVALID_JSON_PATH', '42000', message);
}

export function binaryAsJson(): SqlError {
  const message = 'A binary string cannot be read as JSON; convert it to a character set first';
  return new SqlError(3144, 'ER_INVALID_JSON_CHARSET', '22032', message);
}

export function notADocument(place: number, name: string): SqlError {
  const message = `Argument ${place} of ${name.toUpperCase()} must be JSON, or a string that holds JSON`;
  return new SqlError(3146, 'ER_INVALID_TYPE_FOR_JSON', '22032', message);
}

export function notAString(name: string): SqlError {
  return new SqlError(3064, 'ER_INCORRECT_TYPE', 'HY000', `The argument of ${name.toUpperCase()} must be a string`);
}

export function wildcardInPath(): SqlError {
  const message = 'This JSON path must name one place, so it cannot have *, ** or a range';
  return new SqlError(3149, 'ER_INVALID_JSON_PATH_WILDCARD', '42000', message);
}

export function jsonKeyTooLong(): SqlError {
  return new SqlError(3151, 'ER_JSON_KEY_TOO_BIG', '22032', 'A key of a JSON object can have at most 65535 bytes');
}

export function pathIsRoot(): SqlError {
  return new SqlError(
    3153,
    'ER_JSON_VACUOUS_PATH',
    '42000',
    "The path '$' is the whole document, which cannot be removed",
  );
}

export function neitherOneNorAll(name: string): SqlError {
  const message = `The second argument of ${name.toUpperCase()} must be 'one' or 'all'`;
  return new SqlError(3154, 'ER_JSON_BAD_ONE_OR_ALL_ARG', '42000', message);
}

export function jsonNotANumber(type: string): SqlError {
  return new SqlError(3156, 'ER_INVALID_JSON_VALUE_FOR_CAST', '22018', `A JSON ${type} cannot be used as a number`);
}

export function jsonTooDeep(limit: number): SqlError {
  return new SqlError(
    3157,
    'ER_JSON_DOCUMENT_TOO_DEEP',
    '22032',
    `The JSON document is nested more than ${limit} deep`,
  );
}

export function nullJsonKey(): SqlError {
  return new SqlError(3158, 'ER_JSON_DOCUMENT_NULL_KEY', '22032', 'The key of a JSON object cannot be NULL');
}

export function pathNotInArray(): SqlError {
  return new SqlError(
    3165,
    'ER_INVALID_JSON_PATH_ARRAY_CELL',
    '42000',
    'This JSON path must end with a place in an array',
  );
}

export function corruptJson(): SqlError {
  return new SqlError(3142, 'ER_INVALID_JSON_BINARY_DATA', 'HY000', 'The stored JSON value is damaged');
}

export function missingJsonValue(column: string | undefined): SqlError {
  if (column === undefined)
    return new SqlError(3966, 'ER_MISSING_JSON_VALUE', '22035', 'JSON_VALUE found nothing at its path');
  return new SqlError(3665, 'ER_MISSING_JSON_TABLE_VALUE', '22035', `Missing value for JSON_TABLE column '${column}'`);
}

export function severalJsonValues(): SqlError {
  return new SqlError(3967, 'ER_MULTIPLE_JSON_VALUES', '22034', 'JSON_VALUE found more than one value at its path');
}

export function notAJsonScalar(column: string): SqlError {
  const message = `The JSON_TABLE column '${column}' cannot hold an array, an object or several values`;
  return new SqlError(3666, 'ER_WRONG_JSON_TABLE_VALUE', '2203F', message);
}

export function tableFunctionNeedsAlias(): SqlError {
  return new SqlError(3667, 'ER_TF_MUST_HAVE_ALIAS', '42000', 'JSON_TABLE must have an alias');
}

export function schemaNotAnObject(name: string): SqlError {
  return new SqlError(
    3853,
    'ER_INVALID_JSON_TYPE',
    '22032',
    `The schema given to ${name.toUpperCase()} must be a JSON object`,
  );
}
