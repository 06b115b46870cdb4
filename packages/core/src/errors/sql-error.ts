/**
 * An error that reaches the client as it is, with MySQL's number for it. Its fields are named as in mysql2.
 *
 * @example
 * throw new SqlError(1114, 'ER_RECORD_FILE_FULL', 'HY000', `The table '${name}' is full`);
 */
export class SqlError extends Error {
  override readonly name: string = 'SqlError';

  constructor(
    readonly errno: number,
    readonly code: string,
    readonly sqlState: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/**
 * The refusal of something that MySQL has and this server or engine does not.
 *
 * @example
 * throw notSupported('ROW_FORMAT=COMPRESSED');
 */
export function notSupported(feature: string): SqlError {
  return new SqlError(1235, 'ER_NOT_SUPPORTED_YET', '42000', `Not supported: ${feature}`);
}
