import { SqlError } from '@handlerton/core';

export function noBinlog(): SqlError {
  return new SqlError(1381, 'ER_NO_BINARY_LOGGING', 'HY000', 'You are not using binary logging: start with log_bin');
}

export function noSuchLog(file: string): SqlError {
  return new SqlError(1373, 'ER_UNKNOWN_TARGET_BINLOG', 'HY000', `Target log '${file}' not found in binlog index`);
}

export function cannotReadLog(reason: string): SqlError {
  return new SqlError(1236, 'ER_SOURCE_FATAL_ERROR_READING_BINLOG', 'HY000', `Cannot read the binlog: ${reason}`);
}

export function cannotShowEvents(reason: string): SqlError {
  const message = `Error when executing command SHOW BINLOG EVENTS: ${reason}`;
  return new SqlError(1220, 'ER_ERROR_WHEN_EXECUTING_COMMAND', 'HY000', message);
}

export function logInUse(file: string): SqlError {
  return new SqlError(1867, 'ER_WARN_PURGE_LOG_IN_USE', 'HY000', `'${file}' was not purged, because it is being read`);
}

export function logStopped(cause: unknown, inDoubt: boolean): SqlError {
  const outcome = inDoubt ? 'Whether this change is kept will be settled by a restart' : 'Restart to make changes';
  const message = `The binlog has failed: ${cause instanceof Error ? cause.message : cause}. ${outcome}`;
  return new SqlError(1598, 'ER_BINLOG_LOGGING_IMPOSSIBLE', 'HY000', message, { cause });
}

export function cacheFull(most: number): SqlError {
  const message = `The transaction needs more than the ${most} bytes of max_binlog_cache_size`;
  return new SqlError(1197, 'ER_TRANS_CACHE_FULL', 'HY000', message);
}

export function unsafeStatement(reason: string): SqlError {
  const message = `Unsafe statement written to the binlog, since binlog_format is STATEMENT: ${reason}`;
  return new SqlError(1592, 'ER_BINLOG_UNSAFE_STATEMENT', 'HY000', message);
}

export function needsRowFormat(isolation: string): SqlError {
  const message = `Cannot log a change at ${isolation} while binlog_format is STATEMENT: use ROW or MIXED`;
  return new SqlError(1665, 'ER_BINLOG_STMT_MODE_AND_ROW_ENGINE', 'HY000', message);
}

export function fixedInTransaction(variable: string): SqlError {
  const message = `Cannot modify @@session.${variable} inside a transaction`;
  return variable === 'sql_log_bin'
    ? new SqlError(1694, 'ER_INSIDE_TRANSACTION_PREVENTS_SWITCH_SQL_LOG_BIN', 'HY000', message)
    : new SqlError(1679, 'ER_INSIDE_TRANSACTION_PREVENTS_SWITCH_BINLOG_FORMAT', 'HY000', message);
}

export function undecidedTransactions(count: number): Error {
  return new Error(
    `${count} transactions were prepared when the server stopped, and the binlog that decides them is missing. ` +
      'Restore it, or start with tc_heuristic_recover set to COMMIT or ROLLBACK',
  );
}

export function encryptionOff(): SqlError {
  const message = 'Cannot rotate the master key of the binlog while binlog_encryption is off';
  return new SqlError(3805, 'ER_RPL_ENCRYPTION_CANNOT_ROTATE_BINLOG_MASTER_KEY', 'HY000', message);
}
