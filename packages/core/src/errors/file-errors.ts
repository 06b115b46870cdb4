import { SqlError } from './sql-error.ts';

const ERRORS = {
  open: [1016, 'ER_CANT_OPEN_FILE'],
  create: [1004, 'ER_CANT_CREATE_FILE'],
  read: [1024, 'ER_ERROR_ON_READ'],
  write: [1026, 'ER_ERROR_ON_WRITE'],
  truncate: [1026, 'ER_ERROR_ON_WRITE'],
  sync: [1026, 'ER_ERROR_ON_WRITE'],
  rename: [1025, 'ER_ERROR_ON_RENAME'],
  remove: [1011, 'ER_CANT_DELETE_FILE'],
  list: [1018, 'ER_CANT_READ_DIR'],
  lock: [1015, 'ER_CANT_LOCK'],
} as const;

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EBADF: 'it has been closed',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file of that name is in the way',
  EFBIG: 'the file would be too large',
  EIO: 'the disk failed',
  EISDIR: 'it is a folder',
  EMFILE: 'too many files are open',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  ENOTEMPTY: 'the folder is not empty',
  EPERM: 'it is not permitted',
  EROFS: 'the file system is read-only',
};

/** What was being done to a file or a folder. */
export type FileOperation = keyof typeof ERRORS;

/** A failure of the file system, which `systemCode` names as POSIX does: `ENOSPC`, `EIO`. */
export function fileError(operation: FileOperation, path: string, systemCode: string, cause?: unknown): SqlError {
  const [errno, code] = numberFor(operation, systemCode);
  const reason = REASONS[systemCode] ?? 'the system refused';
  return new SqlError(errno, code, 'HY000', `Cannot ${operation} '${path}': ${reason} (${systemCode})`, { cause });
}

function numberFor(operation: FileOperation, systemCode: string): readonly [number, string] {
  if (systemCode === 'ENOSPC' || systemCode === 'EDQUOT') return [1021, 'ER_DISK_FULL'];
  if (systemCode === 'ENOENT' && operation === 'open') return [1017, 'ER_FILE_NOT_FOUND'];
  return ERRORS[operation];
}

export function pathOutsideDirectory(path: string): SqlError {
  const message = `The path '${path}' does not name a file within the data directory`;
  return new SqlError(1016, 'ER_CANT_OPEN_FILE', 'HY000', message);
}

export function directoryInUse(directory: string, holder: string): SqlError {
  const message = `The data directory '${directory}' is in use by ${holder}. Close that database first, or choose another directory`;
  return new SqlError(1015, 'ER_CANT_LOCK', 'HY000', message);
}
