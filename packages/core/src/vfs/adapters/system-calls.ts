import { type FileOperation, fileError } from '../../errors/file-errors.ts';
import { SqlError } from '../../errors/sql-error.ts';

/** The POSIX name of a failure that Node reports, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string {
  return error instanceof Object && 'code' in error ? String(error.code) : 'UNKNOWN';
}

/** A failure of Node's, as an error that names the file. */
export function translated(error: unknown, operation: FileOperation, path: string): SqlError {
  return error instanceof SqlError ? error : fileError(operation, path, systemCodeOf(error), error);
}

export function attempt<T>(operation: FileOperation, path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw translated(error, operation, path);
  }
}
