import { SqlError } from '@handlerton/core';

type Name = { readonly database: string; readonly name: string };

export function notAReplica(): SqlError {
  const message = 'The server is not configured as a replica: use CHANGE REPLICATION SOURCE TO';
  return new SqlError(1200, 'ER_BAD_REPLICA', 'HY000', message);
}

export function replicaMustStop(): SqlError {
  const message = 'This operation cannot be performed with a running replica: run STOP REPLICA first';
  return new SqlError(3021, 'ER_REPLICA_CHANNEL_IO_THREAD_MUST_STOP', 'HY000', message);
}

export function badSourceOption(option: string, wanted: string): SqlError {
  return new SqlError(
    1210,
    'ER_WRONG_ARGUMENTS',
    'HY000',
    `Incorrect value for SOURCE_${option.toUpperCase()}: give ${wanted}`,
  );
}

export function badUntil(): SqlError {
  const message = 'START REPLICA UNTIL takes SOURCE_LOG_FILE and SOURCE_LOG_POS';
  return new SqlError(1277, 'ER_BAD_REPLICA_UNTIL_COND', 'HY000', message);
}

export function cannotReachSource(reason: string): SqlError {
  return new SqlError(2003, 'CR_CONN_HOST_ERROR', 'HY000', reason);
}

export function cannotLogIn(reason: string): SqlError {
  return new SqlError(2061, 'CR_AUTH_PLUGIN_ERR', 'HY000', `Cannot log in to the source: ${reason}`);
}

export function cannotReplicate(reason: string): SqlError {
  return new SqlError(13117, 'ER_REPLICA_FATAL_ERROR', 'HY000', `Fatal error: ${reason}`);
}

export function sourceIncident(message: string): SqlError {
  return new SqlError(
    1590,
    'ER_REPLICA_INCIDENT',
    'HY000',
    `The incident LOST_EVENTS occurred on the source: ${message}`,
  );
}

export function damagedEvent(reason: string): SqlError {
  return new SqlError(1610, 'ER_REPLICA_CORRUPT_EVENT', 'HY000', `Corrupted replication event: ${reason}`);
}

export function notBase64(): SqlError {
  return new SqlError(1575, 'ER_BASE64_DECODE_ERROR', 'HY000', 'Decoding of base64 string failed');
}

export function descriptionMissing(): SqlError {
  const message = 'The BINLOG statement was not preceded by one with a format description';
  return new SqlError(1609, 'ER_NO_FORMAT_DESCRIPTION_EVENT_BEFORE_BINLOG_STATEMENT', 'HY000', message);
}

export function notForBinlogStatement(type: string): SqlError {
  const message = `Only format descriptions and row events are allowed in BINLOG statements, not ${type}`;
  return new SqlError(1730, 'ER_ONLY_FD_AND_RBR_EVENTS_ALLOWED_IN_BINLOG_STATEMENT', 'HY000', message);
}

export function columnDiffers({ database, name }: Name, column: string, there: string, here: string): SqlError {
  const message = `Column '${column}' of table '${database}.${name}' cannot be converted from type '${there}' to type '${here}'`;
  return new SqlError(13146, 'ER_SERVER_REPLICA_CONVERSION_FAILED', 'HY000', message);
}

export function rowNotFound({ database, name }: Name, action: string): SqlError {
  return new SqlError(1032, 'ER_KEY_NOT_FOUND', 'HY000', `Can't find the record to ${action} in '${database}.${name}'`);
}

export function outcomesDiffer(there: number, here: string): SqlError {
  const message = `The statement failed on the source with error ${there}, and here ${here}`;
  return new SqlError(1756, 'ER_INCONSISTENT_ERROR', 'HY000', message);
}
