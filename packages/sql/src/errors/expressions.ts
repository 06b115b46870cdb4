/** Errors and warnings of typing and evaluating expressions. */
import { SqlError } from '@handlerton/core';

const EXCERPT_LENGTH = 128;

/** Enough of a value for a message. */
export function excerpt(text: string): string {
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
}

/** For what may be raised in every row, mostly as a warning. Taking a stack trace would be most of the row's cost. */
function traceless(errno: number, code: string, sqlState: string, message: string): SqlError {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const error = new SqlError(errno, code, sqlState, message);
  Error.stackTraceLimit = stackTraceLimit;
  return error;
}

export function noSuchFunction(name: string): SqlError {
  return new SqlError(1305, 'ER_SP_DOES_NOT_EXIST', '42000', `FUNCTION ${name} does not exist`);
}

export function wrongArgumentCount(name: string, count: number): SqlError {
  const message = `${name.toUpperCase()} cannot be called with ${count} argument${count === 1 ? '' : 's'}`;
  return new SqlError(1582, 'ER_WRONG_PARAMCOUNT_TO_NATIVE_FCT', '42000', message);
}

export function wrongKeywordArgumentCount(name: string, count: number): SqlError {
  const message = `You have an error in your SQL syntax: ${wrongArgumentCount(name, count).message}`;
  return new SqlError(1064, 'ER_PARSE_ERROR', '42000', message);
}

export function wrongHashLength(bits: number): SqlError {
  const message = `SHA2 gives 224, 256, 384 or 512 bits, not ${bits}`;
  return new SqlError(1583, 'ER_WRONG_PARAMETERS_TO_NATIVE_FCT', '42000', message);
}

export function wrongArguments(name: string, reason: string): SqlError {
  return new SqlError(1210, 'ER_WRONG_ARGUMENTS', 'HY000', `Incorrect arguments to ${name.toUpperCase()}: ${reason}`);
}

export function wrongValueForFunction(what: string, value: string, name: string): SqlError {
  const message = `'${excerpt(value)}' is not a ${what} that ${name.toUpperCase()} accepts`;
  return new SqlError(1411, 'ER_WRONG_VALUE_FOR_TYPE', 'HY000', message);
}

export function resultOutOfRange(type: string, operation: string): SqlError {
  return new SqlError(1690, 'ER_DATA_OUT_OF_RANGE', '22003', `${type} value is out of range in '${operation}'`);
}

export function divisionByZero(): SqlError {
  return traceless(1365, 'ER_DIVISION_BY_ZERO', '22012', 'Division by 0');
}

export function invalidLogarithm(): SqlError {
  const message = 'A logarithm needs a positive number, and a positive base other than 1';
  return new SqlError(3020, 'ER_INVALID_ARGUMENT_FOR_LOGARITHM', '2201E', message);
}

export function truncatedValue(type: string, value: string): SqlError {
  const message = `Truncated incorrect ${type} value: '${excerpt(value)}'`;
  return traceless(1292, 'ER_TRUNCATED_WRONG_VALUE', '22007', message);
}

export function unreadableValue(type: string, value: string): SqlError {
  return traceless(1292, 'ER_TRUNCATED_WRONG_VALUE', '22007', `Incorrect ${type} value: '${excerpt(value)}'`);
}

export function wrongValue(type: string, value: string): SqlError {
  return new SqlError(1525, 'ER_WRONG_VALUE', 'HY000', `Incorrect ${type} value: '${excerpt(value)}'`);
}

export function doubleTooLarge(): SqlError {
  const message = 'A number with an exponent is too large for a DOUBLE';
  return new SqlError(1367, 'ER_ILLEGAL_VALUE_FOR_TYPE', '22007', message);
}

export function dateOverflow(): SqlError {
  const message = 'The result of a date calculation is outside the years 0 to 9999';
  return new SqlError(1441, 'ER_DATETIME_FUNCTION_OVERFLOW', '22008', message);
}

export function unknownTimeZone(name: string): SqlError {
  return new SqlError(1298, 'ER_UNKNOWN_TIME_ZONE', 'HY000', `Unknown or incorrect time zone: '${excerpt(name)}'`);
}

export function castNeedsTimestamp(): SqlError {
  return new SqlError(3998, 'ER_INVALID_CAST', 'HY000', 'CAST with AT TIME ZONE takes only a TIMESTAMP');
}

export function unknownLocale(name: string): SqlError {
  return new SqlError(1649, 'ER_UNKNOWN_LOCALE', 'HY000', `Unknown locale: '${excerpt(name)}'`);
}

export function resultTooLarge(name: string, limit: number): SqlError {
  const message = `The result of ${name.toUpperCase()} is larger than max_allowed_packet (${limit})`;
  return new SqlError(1301, 'ER_WARN_ALLOWED_PACKET_OVERFLOWED', 'HY000', message);
}

export function groupConcatCut(limit: number): SqlError {
  const message = `The result of GROUP_CONCAT was cut at group_concat_max_len (${limit})`;
  return new SqlError(1260, 'ER_CUT_VALUE_GROUP_CONCAT', 'HY000', message);
}

export function mixedCollations(collations: readonly string[], operation: string): SqlError {
  const message = `Illegal mix of collations (${[...new Set(collations)].join(', ')}) for operation '${operation}'`;
  if (collations.length <= 2) return new SqlError(1267, 'ER_CANT_AGGREGATE_2COLLATIONS', 'HY000', message);
  if (collations.length === 3) return new SqlError(1270, 'ER_CANT_AGGREGATE_3COLLATIONS', 'HY000', message);
  return new SqlError(1271, 'ER_CANT_AGGREGATE_NCOLLATIONS', 'HY000', message);
}

export function impossibleConversion(value: string, charset: string): SqlError {
  const message = `Illegal mix of collations: '${excerpt(value)}' cannot be converted to character set ${charset}`;
  return new SqlError(1267, 'ER_CANT_AGGREGATE_2COLLATIONS', 'HY000', message);
}

export function collationMismatch(collation: string, charset: string): SqlError {
  const message = `COLLATION '${collation}' is not valid for CHARACTER SET '${charset}'`;
  return new SqlError(1253, 'ER_COLLATION_CHARSET_MISMATCH', '42000', message);
}

export function unknownCharset(name: string): SqlError {
  return new SqlError(1115, 'ER_UNKNOWN_CHARACTER_SET', '42000', `Unknown character set: '${name}'`);
}

export function invalidCharacters(charset: string, hex: string): SqlError {
  const message = `The bytes ${excerpt(hex)} are not valid ${charset} text`;
  return new SqlError(1300, 'ER_INVALID_CHARACTER_STRING', 'HY000', message);
}

export function unequalBitOperands(): SqlError {
  const message = 'The binary strings of a bit operation must have the same length';
  return new SqlError(3513, 'ER_INVALID_BITWISE_OPERANDS_SIZE', 'HY000', message);
}

export function badLockName(name: string): SqlError {
  const message = `A lock's name must have 1 to 64 characters, which '${excerpt(name)}' does not`;
  return new SqlError(3057, 'ER_USER_LOCK_WRONG_NAME', '42000', message);
}

export function damagedCompression(): SqlError {
  return new SqlError(1259, 'ER_ZLIB_Z_DATA_ERROR', 'HY000', 'The argument of UNCOMPRESS is not what COMPRESS gives');
}

export function shortCipherVector(name: string, length: number): SqlError {
  const message = `The initialization vector of ${name.toUpperCase()} must have at least ${length} bytes`;
  return new SqlError(1882, 'ER_AES_INVALID_IV', 'HY000', message);
}
