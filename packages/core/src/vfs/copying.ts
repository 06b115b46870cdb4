import { SqlError } from '../errors/sql-error.ts';
import type { Vfs } from './vfs.ts';

const PIECE_BYTES = 256 * 1024;

/** Copies all that is in a folder. Stretches of zeros are not written, so a sparse file stays so. */
export function copyFolder(
  source: Vfs,
  target: Vfs,
  folder: string,
  names: readonly string[] = source.list(folder),
): void {
  target.makeFolder(folder);
  for (const name of names) {
    const path = folder === '' ? name : `${folder}/${name}`;
    const inner = namesIn(source, path);
    if (inner) copyFolder(source, target, path, inner);
    else copyFile(source, target, path);
  }
}

/** Undefined for a file. */
function namesIn(vfs: Vfs, path: string): string[] | undefined {
  try {
    return vfs.list(path);
  } catch (error) {
    if (error instanceof SqlError && error.message.endsWith('(ENOTDIR)')) return undefined;
    throw error;
  }
}

function copyFile(source: Vfs, target: Vfs, path: string): void {
  const from = source.open(path);
  try {
    const to = target.open(path, { create: true });
    const buffer = new Uint8Array(PIECE_BYTES);
    const words = new Int32Array(buffer.buffer);
    to.truncate(from.size());
    for (let offset = 0; offset < to.size(); offset += PIECE_BYTES) {
      const length = from.read(buffer, offset);
      if (words.some((word) => word !== 0)) to.write(buffer.subarray(0, length), offset);
    }
    to.close();
  } finally {
    from.close();
  }
}
