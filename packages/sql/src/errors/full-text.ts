/** What can be wrong with a full-text index, and with MATCH. */
import { SqlError } from '@handlerton/core';

export function badFullTextColumn(column: string, reason: string): SqlError {
  const message = `The column '${column}' cannot be part of a FULLTEXT index: ${reason}`;
  return new SqlError(1283, 'ER_BAD_FT_COLUMN', 'HY000', message);
}

export function unknownTextParser(name: string): SqlError {
  const message = `There is no full-text parser '${name}'. The only one is ngram`;
  return new SqlError(1128, 'ER_FUNCTION_NOT_DEFINED', 'HY000', message);
}

export function noFullTextIndex(): SqlError {
  const message = "Can't find FULLTEXT index matching the column list";
  return new SqlError(1191, 'ER_FT_MATCHING_KEY_NOT_FOUND', 'HY000', message);
}

export function badStopwordTable(variable: string, value: string): SqlError {
  const message = `${variable} is '${value}', but must name, as database/table, a table whose first column is a VARCHAR called value`;
  return new SqlError(1231, 'ER_WRONG_VALUE_FOR_VAR', '42000', message);
}
