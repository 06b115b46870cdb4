/** Small files that are read and replaced in one piece. */
import type { Vfs } from '@handlerton/core';

export function readWhole(vfs: Vfs, name: string): Uint8Array | undefined {
  if (!vfs.exists(name)) return undefined;
  const file = vfs.open(name);
  try {
    const bytes = new Uint8Array(file.size());
    file.read(bytes, 0);
    return bytes;
  } finally {
    file.close();
  }
}

/** After a crash the file is the old one or the new one. */
export function replaceWhole(vfs: Vfs, name: string, bytes: Uint8Array): void {
  const file = vfs.open(`${name}.new`, { create: true });
  try {
    file.truncate(0);
    file.write(bytes, 0);
    file.syncNow();
  } finally {
    file.close();
  }
  vfs.rename(`${name}.new`, name);
  vfs.syncFolder('');
}
