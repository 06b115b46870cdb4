import { SqlError } from '@handlerton/core';

export function noSuchSavepoint(name: string): SqlError {
  return new SqlError(1305, 'ER_SP_DOES_NOT_EXIST', '42000', `SAVEPOINT ${name} does not exist`);
}

export function noSavepointsIn(engine: string): SqlError {
  const message = `The transaction uses the ${engine} engine, which has no savepoints`;
  return new SqlError(1178, 'ER_CHECK_NOT_IMPLEMENTED', '42000', message);
}

export function incompleteRollback(): SqlError {
  const message = 'Changes to tables without transactions were not rolled back';
  return new SqlError(1196, 'ER_WARNING_NOT_COMPLETE_ROLLBACK', 'HY000', message);
}

export function snapshotIgnored(): SqlError {
  const message = 'WITH CONSISTENT SNAPSHOT has an effect only under REPEATABLE READ';
  return new SqlError(138, 'HA_ERR_UNSUPPORTED', 'HY000', message);
}

export function readOnlyTransaction(): SqlError {
  const message = 'A READ ONLY transaction cannot run this statement';
  return new SqlError(1792, 'ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION', '25006', message);
}

export function readOnlyServer(option: 'read-only' | 'super-read-only'): SqlError {
  const message = `The server is running with the --${option} option, so it takes no changes`;
  return new SqlError(1290, 'ER_OPTION_PREVENTS_STATEMENT', 'HY000', message);
}

export function transactionUnderWay(): SqlError {
  const message = 'The isolation level and access mode of a transaction cannot change once it has begun';
  return new SqlError(1568, 'ER_CANT_CHANGE_TX_CHARACTERISTICS', '25001', message);
}

export function tableNotLocked(name: string): SqlError {
  return new SqlError(1100, 'ER_TABLE_NOT_LOCKED', 'HY000', `Table '${name}' was not locked with LOCK TABLES`);
}

export function tableLockedForReading(name: string): SqlError {
  const message = `Table '${name}' is locked only for reading, so it cannot be changed`;
  return new SqlError(1099, 'ER_TABLE_NOT_LOCKED_FOR_WRITE', 'HY000', message);
}

export function holdsLockedTables(): SqlError {
  const message = 'This statement cannot run under LOCK TABLES';
  return new SqlError(1192, 'ER_LOCK_OR_ACTIVE_TRANSACTION', 'HY000', message);
}

export function holdsGlobalReadLock(): SqlError {
  const message = 'This connection holds the global read lock, so it cannot write until UNLOCK TABLES';
  return new SqlError(1223, 'ER_CANT_UPDATE_WITH_READLOCK', 'HY000', message);
}

export function namedLockDeadlock(name: string): SqlError {
  const message = `Waiting for the lock '${name}' would be a deadlock; release other locks and try again`;
  return new SqlError(3058, 'ER_USER_LOCK_DEADLOCK', 'HY000', message);
}

/** The numbers of the errors that the layers here act on. */
export const DEADLOCK = 1213;
export const LOCK_WAIT_TIMEOUT = 1205;

export function hasNumber(error: unknown, errno: number): boolean {
  return error instanceof SqlError && error.errno === errno;
}
