import { SqlError } from '@handlerton/core';

export function unreadableFile(path: string, reason: string): SqlError {
  return new SqlError(29, 'EE_FILENOTFOUND', 'HY000', `Cannot read '${path}': ${reason}`);
}

export function unwritableFile(path: string, reason: string): SqlError {
  return new SqlError(1, 'EE_CANTCREATEFILE', 'HY000', `Cannot write '${path}': ${reason}`);
}

export function fileExists(path: string): SqlError {
  return new SqlError(1086, 'ER_FILE_EXISTS_ERROR', 'HY000', `File '${path}' already exists`);
}

export function fileOutOfBounds(path: string, folder: string | undefined): SqlError {
  const reason =
    folder === undefined
      ? 'secure_file_priv is NULL. Set it to a folder at start-up'
      : `it is outside secure_file_priv, '${folder}'`;
  return new SqlError(1290, 'ER_OPTION_PREVENTS_STATEMENT', 'HY000', `Cannot use '${path}': ${reason}`);
}

export function localFilesDisabled(side: 'server' | 'client'): SqlError {
  const reason = side === 'server' ? 'Turn it on with SET GLOBAL local_infile = ON' : 'The client does not allow it';
  return new SqlError(3948, 'ER_CLIENT_LOCAL_FILES_DISABLED', '42000', `Loading local data is disabled. ${reason}`);
}

export function markTooLong(clause: string): SqlError {
  return new SqlError(1083, 'ER_WRONG_FIELD_TERMINATORS', '42000', `${clause} takes at most one ASCII character`);
}

export function tooFewFields(row: number, found: number, wanted: number): SqlError {
  const message = `Row ${row} doesn't contain data for all columns: it has ${found} of ${wanted} fields`;
  return new SqlError(1261, 'ER_WARN_TOO_FEW_RECORDS', '01000', message);
}

export function tooManyFields(row: number, found: number, wanted: number): SqlError {
  const message = `Row ${row} was truncated: it has ${found} fields, and there are columns for ${wanted}`;
  return new SqlError(1262, 'ER_WARN_TOO_MANY_RECORDS', '01000', message);
}

export function nullField(column: string, row: number): SqlError {
  const message = `NULL supplied to NOT NULL column '${column}' at row ${row}`;
  return new SqlError(1263, 'ER_WARN_NULL_TO_NOTNULL', '22004', message);
}

export function unclosedField(row: number): SqlError {
  return new SqlError(1039, 'ER_UNEXPECTED_EOF', 'HY000', `The file ends within an enclosed field of row ${row}`);
}

export function undecodableField(byte: number, charset: string, row: number): SqlError {
  const message =
    `The byte 0x${byte.toString(16).toUpperCase()} in row ${row} is not valid ${charset}. ` +
    "Declare the file's character set with CHARACTER SET";
  return new SqlError(1300, 'ER_INVALID_CHARACTER_STRING', 'HY000', message);
}

export function linesEndInReturns(): SqlError {
  const message = "The file's lines end in a carriage return alone. Add LINES TERMINATED BY '\\r'";
  return new SqlError(1262, 'ER_WARN_TOO_MANY_RECORDS', '01000', message);
}
