import { SqlError } from '@handlerton/core';

export function queryInterrupted(): SqlError {
  return new SqlError(1317, 'ER_QUERY_INTERRUPTED', '70100', 'Query execution was interrupted');
}

export function queryTimedOut(milliseconds: number): SqlError {
  const message = `The query ran past its max_execution_time of ${milliseconds} ms`;
  return new SqlError(3024, 'ER_QUERY_TIMEOUT', 'HY000', message);
}

export function connectionEnded(): SqlError {
  return new SqlError(3169, 'ER_SESSION_WAS_KILLED', 'HY000', 'The connection has been closed');
}

export function connectionBusy(): SqlError {
  const message = 'The connection is still running its last statement';
  return new SqlError(2014, 'CR_COMMANDS_OUT_OF_SYNC', 'HY000', message);
}

export function serverStopped(): SqlError {
  return new SqlError(1053, 'ER_SERVER_SHUTDOWN', '08S01', 'The database has been closed');
}

export function tooManyConnections(most: number): SqlError {
  return new SqlError(1040, 'ER_CON_COUNT_ERROR', '08004', `Too many connections: max_connections is ${most}`);
}

export function noSuchConnection(id: string): SqlError {
  return new SqlError(1094, 'ER_NO_SUCH_THREAD', 'HY000', `Unknown thread id: ${id}`);
}

export function emptyQuery(): SqlError {
  return new SqlError(1065, 'ER_EMPTY_QUERY', '42000', 'Query was empty');
}

export function unknownPrepared(name: string): SqlError {
  const message = `No statement named '${name}' is prepared on this connection`;
  return new SqlError(1243, 'ER_UNKNOWN_STMT_HANDLER', 'HY000', message);
}

export function cannotBePrepared(): SqlError {
  return new SqlError(1295, 'ER_UNSUPPORTED_PS', 'HY000', 'PREPARE, EXECUTE and DEALLOCATE cannot be prepared');
}

export function tooManyParameters(most: number): SqlError {
  return new SqlError(1390, 'ER_PS_MANY_PARAM', 'HY000', `A prepared statement can have at most ${most} parameters`);
}

export function wrongParameterCount(given: number, wanted: number): SqlError {
  const message = `The prepared statement has ${wanted} parameters, and was given ${given}`;
  return new SqlError(1210, 'ER_WRONG_ARGUMENTS', 'HY000', message);
}

/** What a client is told of an exception that is not a `SqlError`. */
export function internalError(cause: unknown): SqlError {
  if (cause instanceof RangeError && cause.message.includes('call stack')) {
    const message = 'The statement is nested too deeply';
    return new SqlError(1436, 'ER_STACK_OVERRUN_NEED_MORE', 'HY000', message, { cause });
  }
  const message = `Internal error: ${cause instanceof Error ? cause.message : String(cause)}`;
  return new SqlError(1105, 'ER_UNKNOWN_ERROR', 'HY000', message, { cause });
}
