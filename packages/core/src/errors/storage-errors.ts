import { SqlError } from './sql-error.ts';

/** Error 1213, for the victim of a deadlock. The server rolls its transaction back. */
export function deadlock(): SqlError {
  const message = 'Deadlock found when trying to get lock; try restarting transaction';
  return new SqlError(1213, 'ER_LOCK_DEADLOCK', '40001', message);
}

/** Error 1205, for a wait that has gone on too long. */
export function lockWaitTimeout(): SqlError {
  return new SqlError(1205, 'ER_LOCK_WAIT_TIMEOUT', 'HY000', 'Lock wait timeout exceeded; try restarting transaction');
}

/** Error 1114, for a table that has reached a limit on its size. */
export function tableFull(name: string): SqlError {
  return new SqlError(1114, 'ER_RECORD_FILE_FULL', 'HY000', `The table '${name}' is full`);
}

/**
 * Error 1877, for stored bytes that are not what was written.
 *
 * @example
 * throw corruptFile('shop/orders.ibd', 'page 7 fails its checksum');
 */
export function corruptFile(path: string, what: string): SqlError {
  return new SqlError(1877, 'ER_TABLE_CORRUPT', 'HY000', `The file '${path}' is damaged: ${what}`);
}

/**
 * Error 1033, for a file that a later release wrote.
 *
 * @example
 * if (version > FORMAT_VERSION) throw newerFormat(path, version, FORMAT_VERSION);
 */
export function newerFormat(path: string, found: number, supported: number): SqlError {
  const message = `The file '${path}' has format version ${found}, and this release reads up to version ${supported}. Open it with a newer release`;
  return new SqlError(1033, 'ER_NOT_FORM_FILE', 'HY000', message);
}

/** Error 1214 or 1464, for a kind of index that an engine does not have. */
export function noSuchIndexKind(engine: string, kind: 'fulltext' | 'spatial'): SqlError {
  const message = `The used table type (${engine}) doesn't support ${kind.toUpperCase()} indexes`;
  return kind === 'fulltext'
    ? new SqlError(1214, 'ER_TABLE_CANT_HANDLE_FT', 'HY000', message)
    : new SqlError(1464, 'ER_TABLE_CANT_HANDLE_SPKEYS', 'HY000', message);
}

export function badTextQuery(fault: string): SqlError {
  return new SqlError(1064, 'ER_PARSE_ERROR', '42000', `Syntax error in the full-text query: ${fault}`);
}

export function textQueryTooDeep(most: number): SqlError {
  return new SqlError(1030, 'ER_GET_ERRNO', 'HY000', `The full-text query has groups more than ${most} deep`);
}
