/** The files outside the datadir that statements name. */
import { fileExists, fileOutOfBounds, unwritableFile } from '../../errors/files.ts';
import { reasonOf } from './reading.ts';

const fs = (): typeof import('node:fs') => process.getBuiltinModule('node:fs');

/** The real path of a file, if `secure_file_priv` allows it. A relative name is within that folder. */
export function permittedPath(name: string, secureFilePriv: unknown): string {
  const { isAbsolute, relative, resolve, sep } = process.getBuiltinModule('node:path');
  if (typeof secureFilePriv !== 'string' || /^null$/i.test(secureFilePriv)) throw fileOutOfBounds(name, undefined);
  if (secureFilePriv === '') return resolve(name);
  const folder = realPath(resolve(secureFilePriv));
  const path = realPath(resolve(folder, name));
  const way = relative(folder, path);
  if (way.split(sep)[0] === '..' || isAbsolute(way)) throw fileOutOfBounds(name, secureFilePriv);
  return path;
}

/** With links followed, as far as the path exists. */
function realPath(path: string): string {
  const { basename, dirname, join } = process.getBuiltinModule('node:path');
  try {
    return fs().realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** A whole file, or only its size if that is over `limit`. Undefined for anything but a plain file that can be read. */
export function wholeFile(name: string, secureFilePriv: unknown, limit: number): Uint8Array | number | undefined {
  try {
    const path = permittedPath(name, secureFilePriv);
    const status = fs().statSync(path);
    if (!status.isFile()) return undefined;
    return status.size > limit ? status.size : new Uint8Array(fs().readFileSync(path));
  } catch {
    return undefined;
  }
}

/** A file that did not exist before. Nothing is ever written over, and no link is followed. */
export class NewFile {
  readonly #descriptor: number;

  constructor(private readonly path: string) {
    this.#descriptor = this.#attempt(() => fs().openSync(path, 'wx', 0o640));
  }

  write(bytes: Uint8Array): void {
    this.#attempt(() => fs().writeFileSync(this.#descriptor, bytes));
  }

  /** One that is not kept is removed, so that a part is never taken for the whole. */
  close(keep: boolean): void {
    this.#attempt(() => {
      fs().closeSync(this.#descriptor);
      if (!keep) fs().rmSync(this.path, { force: true });
    });
  }

  #attempt<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
      throw exists ? fileExists(this.path) : unwritableFile(this.path, reasonOf(error));
    }
  }
}
