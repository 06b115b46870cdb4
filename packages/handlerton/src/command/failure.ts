import { SqlError } from '@handlerton/core';
import { ScriptError } from '@handlerton/sql';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EADDRINUSE: 'it is in use. Choose another with --port or --socket',
  EEXIST: 'it is not a directory',
  EISDIR: 'it is a directory',
  ENOENT: 'there is no such file or directory',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a directory',
  EROFS: 'the file system is read-only',
};

/** Says what was being done when the system refused. Other errors speak for themselves, and are returned as they are. */
export function explained(error: unknown, attempt: string): unknown {
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error;
  return new Error(`Cannot ${attempt}: ${REASONS[String(error.code)] ?? error.message}`, { cause: error });
}

/** One line for a person, with no stack trace. A typed statement needs no line number. */
export function describeFailure(error: unknown, typed = false): string {
  if (!(error instanceof SqlError)) return `handlerton: ${error instanceof Error ? error.message : String(error)}`;
  const number = `ERROR ${error.errno} (${error.sqlState})`;
  if (!(error instanceof ScriptError)) return `${number}: ${error.message}`;
  const place = error.file ? ` at line ${error.line} in ${error.file}` : typed ? '' : ` at line ${error.line}`;
  return `${number}${place}: ${error.cause.message.replaceAll(/\r?\n/g, ' ')}`;
}
