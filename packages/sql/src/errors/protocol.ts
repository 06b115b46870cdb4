import { SqlError } from '@handlerton/core';

export function badHandshake(): SqlError {
  return new SqlError(1043, 'ER_HANDSHAKE_ERROR', '08S01', 'Bad handshake: the client did not send a valid login');
}

export function clientTooOld(): SqlError {
  const message = 'The client speaks a protocol from before MySQL 4.1';
  return new SqlError(1251, 'ER_NOT_SUPPORTED_AUTH_MODE', '08004', message);
}

export function clientLacksPlugin(plugin: string): SqlError {
  const message = `The client cannot log in with ${plugin}. Use a newer one, or an account IDENTIFIED WITH mysql_native_password`;
  return new SqlError(1251, 'ER_NOT_SUPPORTED_AUTH_MODE', '08004', message);
}

export function idleTooLong(seconds: number): SqlError {
  const message = `The connection was closed after being idle for its wait_timeout of ${seconds} s`;
  return new SqlError(4031, 'ER_CLIENT_INTERACTION_TIMEOUT', 'HY000', message);
}

export function unknownCommand(code: number): SqlError {
  return new SqlError(1047, 'ER_UNKNOWN_COM_ERROR', '08S01', `Unknown command ${code}`);
}

export function packetTooLarge(most: number): SqlError {
  const message = `Got a packet bigger than 'max_allowed_packet', which is ${most} bytes`;
  return new SqlError(1153, 'ER_NET_PACKET_TOO_LARGE', '08S01', message);
}

export function malformedPacket(): SqlError {
  return new SqlError(1835, 'ER_MALFORMED_PACKET', 'HY000', 'The packet is cut short or malformed');
}

export function damagedCompressedPacket(): SqlError {
  return new SqlError(1157, 'ER_NET_UNCOMPRESS_ERROR', '08S01', 'A compressed packet could not be unpacked');
}

export function unknownStatementId(id: number): SqlError {
  const message = `No statement with the id ${id} is prepared on this connection`;
  return new SqlError(1243, 'ER_UNKNOWN_STMT_HANDLER', 'HY000', message);
}

export function tooManyStatements(most: number): SqlError {
  const message = `Too many prepared statements: max_prepared_stmt_count is ${most}`;
  return new SqlError(1461, 'ER_MAX_PREPARED_STMT_COUNT_REACHED', '42000', message);
}

export function badParameter(index: number, fault: string): SqlError {
  return new SqlError(1210, 'ER_WRONG_ARGUMENTS', 'HY000', `Parameter ${index + 1} ${fault}`);
}

export function noOpenCursor(id: number): SqlError {
  return new SqlError(1421, 'ER_STMT_HAS_NO_OPEN_CURSOR', 'HY000', `The statement ${id} has no open cursor`);
}
