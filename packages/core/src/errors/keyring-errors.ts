import { SqlError } from './sql-error.ts';

/**
 * Error 3185, for data that cannot be encrypted or decrypted for want of its master key.
 *
 * @example
 * throw masterKeyMissing('no keyring is set up');
 */
export function masterKeyMissing(reason: string): SqlError {
  return new SqlError(3185, 'ER_CANNOT_FIND_KEY_IN_KEYRING', 'HY000', `Can't find master key from keyring: ${reason}`);
}
