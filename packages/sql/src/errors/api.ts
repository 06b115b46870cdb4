import { SqlError } from '@handlerton/core';

/**
 * The failure of one statement of a script. Its number, code and SQLSTATE are those of its `cause`.
 *
 * @example
 * await db.exec('select 1;\nselect nothing').catch((error) => error.line); // 2
 */
export class ScriptError extends SqlError {
  override readonly name: string = 'ScriptError';
  declare readonly cause: SqlError;

  /**
   * @param line Counted from 1.
   * @param file Present if the statement was read from a file.
   */
  constructor(
    cause: SqlError,
    readonly line: number,
    readonly file: string | undefined,
  ) {
    super(cause.errno, cause.code, cause.sqlState, `Line ${line} of ${file ?? 'the script'}: ${cause.message}`, {
      cause,
    });
  }
}

export function undecodableByte(byte: number, charset: string): SqlError {
  const message =
    `The byte 0x${byte.toString(16).toUpperCase()} is not valid ${charset}. ` +
    'Save the script as UTF-8, or declare its character set with SET NAMES';
  return new SqlError(1300, 'ER_INVALID_CHARACTER_STRING', 'HY000', message);
}

export function damagedText(encoding: string): SqlError {
  return new SqlError(1300, 'ER_INVALID_CHARACTER_STRING', 'HY000', `The text is not valid ${encoding}`);
}

export function badScriptCommand(fault: string): SqlError {
  return new SqlError(1064, 'ER_PARSE_ERROR', '42000', fault);
}

export function transactionOver(): SqlError {
  const message = 'This transaction is over: its callback has returned';
  return new SqlError(2014, 'CR_COMMANDS_OUT_OF_SYNC', 'HY000', message);
}
