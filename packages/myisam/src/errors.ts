import { SqlError, type TableDefinition } from '@handlerton/core';

const CORRUPT_FILE = 1877;

/** Whether an error says that stored bytes are not what was written. */
export function isDamage(error: unknown): error is SqlError {
  return error instanceof SqlError && error.errno === CORRUPT_FILE;
}

export function repairedAfterCrash({ database, name }: TableDefinition): SqlError {
  const message = `Table '${database}.${name}' was marked as crashed, and has been repaired`;
  return new SqlError(1194, 'ER_CRASHED_ON_USAGE', 'HY000', message);
}

export function lostInRepair(loss: string): SqlError {
  return new SqlError(1034, 'ER_NOT_KEYFILE', 'HY000', loss);
}
