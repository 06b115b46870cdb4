import { pathOutsideDirectory } from '../errors/file-errors.ts';

/** A backslash and a colon are refused everywhere, because on Windows they lead to other folders and drives. */
const FORBIDDEN = /[\\:\0]/;

/** Returns the path of a file or a folder below the root, or throws if it could name anything else. */
export function checkedPath(path: string): string {
  const strays = FORBIDDEN.test(path) || path.split('/').some((name) => name === '' || name === '.' || name === '..');
  if (strays) throw pathOutsideDirectory(path);
  return path;
}

/** The same, but the root is allowed. */
export function checkedFolder(path: string): string {
  return path === '' ? path : checkedPath(path);
}

/**
 * The folder that holds a file of a `Vfs`.
 *
 * @example
 * vfs.syncFolder(folderOf(definition.path));
 */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
