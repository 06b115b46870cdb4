import { SqlError } from '@handlerton/core';
import { corruptFile } from '@handlerton/core/parts';

export function writesStopped(cause: unknown): SqlError {
  const message = `InnoDB takes no more writes until it is restarted, after this failure: ${messageOf(cause)}`;
  return new SqlError(1030, 'ER_GET_ERRNO', 'HY000', message, { cause });
}

export function logFull(): Error {
  return new Error('the redo log is full, and no checkpoint can be written');
}

export function cannotStart(reason: string): SqlError {
  return new SqlError(1030, 'ER_GET_ERRNO', 'HY000', `InnoDB cannot start: ${reason}`);
}

export function tablespaceMissing(path: string): SqlError {
  return new SqlError(1812, 'ER_TABLESPACE_MISSING', 'HY000', `The tablespace '${path}' is missing`);
}

export function indexMissing(name: string, path: string): SqlError {
  return new SqlError(1712, 'ER_INDEX_CORRUPT', 'HY000', `The index '${name}' is not in the tablespace '${path}'`);
}

export function rowTooLarge(limit: number): SqlError {
  const advice = 'Use TEXT or BLOB columns and ROW_FORMAT=DYNAMIC, which keep long values off the page';
  return new SqlError(1118, 'ER_TOO_BIG_ROWSIZE', '42000', `Row size too large (> ${limit}). ${advice}`);
}

export function keyTooLong(limit: number): SqlError {
  const message = `Specified key was too long; max key length is ${limit} bytes`;
  return new SqlError(1071, 'ER_TOO_LONG_KEY', '42000', message);
}

export function tooManyColumns(limit: number): SqlError {
  return new SqlError(1117, 'ER_TOO_MANY_FIELDS', 'HY000', `Too many columns: an InnoDB table holds ${limit}`);
}

export function reservedColumnName(name: string): SqlError {
  return new SqlError(1166, 'ER_WRONG_COLUMN_NAME', '42000', `Incorrect column name '${name}': InnoDB reserves it`);
}

export function reservedIndexName(name: string): SqlError {
  return new SqlError(1280, 'ER_WRONG_NAME_FOR_INDEX', '42000', `Incorrect index name '${name}': InnoDB reserves it`);
}

export function badOption(option: string): SqlError {
  return new SqlError(1031, 'ER_ILLEGAL_HA', 'HY000', `InnoDB has no ${option}`);
}

export function newerThanSnapshot(): SqlError {
  return new SqlError(1412, 'ER_TABLE_DEF_CHANGED', 'HY000', 'Table definition has changed, please retry transaction');
}

export function lockNotAvailable(): SqlError {
  const message = 'Statement aborted because lock(s) could not be acquired immediately and NOWAIT is set.';
  return new SqlError(3572, 'ER_LOCK_NOWAIT', 'HY000', message);
}

export function rowMissing(table: string): SqlError {
  return new SqlError(1032, 'ER_KEY_NOT_FOUND', 'HY000', `Can't find record in '${table}'`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether an error says that stored data is damaged, so that trying again would not help. */
export function isCorruption(error: unknown): error is SqlError {
  return error instanceof SqlError && error.errno === corruptFile('', '').errno;
}

export function indexDamaged(index: string, table: string): SqlError {
  const message = `The index '${index}' of '${table}' lacks the entry of a row. Drop the index and add it again`;
  return new SqlError(1712, 'ER_INDEX_CORRUPT', 'HY000', message);
}

export function noAutoIncrement(table: string): SqlError {
  return new SqlError(1467, 'ER_AUTOINC_READ_FAILED', 'HY000', `The table '${table}' has no AUTO_INCREMENT column`);
}

export function rowLogFull(index: string): SqlError {
  const message = `Creating index '${index}' required more than 'innodb_online_alter_log_max_size' bytes of modification log. Please try again`;
  return new SqlError(1799, 'ER_INNODB_ONLINE_LOG_TOO_BIG', 'HY000', message);
}

export function rollbackUnfinished(table: string, damage: string): SqlError {
  const advice = 'Start with innodb_force_recovery=1 to copy out what can be read, and then drop the table';
  const message = `'${table}' may hold changes that could not be rolled back. ${damage}. ${advice}`;
  return new SqlError(1877, 'ER_TABLE_CORRUPT', 'HY000', message);
}

export function temporaryFullText(): SqlError {
  return new SqlError(
    1796,
    'ER_INNODB_NO_FT_TEMP_TABLE',
    'HY000',
    'A temporary InnoDB table cannot have a FULLTEXT index',
  );
}
