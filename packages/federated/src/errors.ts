import { SqlError } from '@handlerton/core';

/** It never quotes the text, which may hold a password. */
export function badConnection(fault: string): SqlError {
  const forms = "'mysql://user:password@host:port,host:port/database/table' or 'server/table'";
  const message = `The CONNECTION of a FEDERATED table ${fault}. Its form is ${forms}`;
  return new SqlError(1432, 'ER_FOREIGN_DATA_STRING_INVALID_CANT_CREATE', 'HY000', message);
}

export function unknownServer(name: string): SqlError {
  const message = `There is no remote server '${name}'. Name it in federated({ servers })`;
  return new SqlError(1477, 'ER_FOREIGN_SERVER_DOESNT_EXIST', 'HY000', message);
}

export function unreachable(reasons: readonly string[]): SqlError {
  const message = `Unable to connect to the remote: ${reasons.join('; ')}`;
  return new SqlError(1429, 'ER_CONNECT_TO_FOREIGN_DATA_SOURCE', 'HY000', message);
}

export function remoteLost(host: string, cause: Error): SqlError {
  const message = `Lost the remote ${host}, and the transaction with it: ${cause.message}`;
  return new SqlError(1430, 'ER_QUERY_ON_FOREIGN_DATA_SOURCE', '08S01', message, { cause });
}

export function remoteRefused(host: string, errno: number | undefined, cause: Error): SqlError {
  const message = `The remote ${host} gave error ${errno}: ${cause.message}`;
  return new SqlError(1430, 'ER_QUERY_ON_FOREIGN_DATA_SOURCE', 'HY000', message, { cause });
}

/** 08007 is the standard's "transaction resolution unknown". */
export function outcomeUnknown(host: string, cause: Error): SqlError {
  const message = `The remote ${host} did not confirm COMMIT, so its changes may or may not have been made. Look before repeating them. The cause: ${cause.message}`;
  return new SqlError(1180, 'ER_ERROR_DURING_COMMIT', '08007', message, { cause });
}

export function partlyCommitted(hosts: readonly string[], cause: Error): SqlError {
  const message = `The transaction was committed on ${hosts.join(' and ')}, and then another remote failed: ${cause.message}`;
  return new SqlError(1180, 'ER_ERROR_DURING_COMMIT', '08007', message, { cause });
}

export function mismatch(table: string, fault: string): SqlError {
  const message = `The remote table ${table} does not fit its FEDERATED declaration: ${fault}`;
  return new SqlError(1431, 'ER_FOREIGN_DATA_SOURCE_DOESNT_EXIST', 'HY000', message);
}

export function keyNotPushed(index: string, column: string, remoteType: string): SqlError {
  const message = `The remote cannot search by '${column}' for the index '${index}', so it sends more rows than match. Declare that column as it does: ${remoteType}`;
  return new SqlError(1739, 'ER_WARN_INDEX_NOT_APPLICABLE', 'HY000', message);
}

export function rowNotFound(table: string): SqlError {
  return new SqlError(1032, 'ER_KEY_NOT_FOUND', 'HY000', `Can't find record in the remote table ${table}`);
}
