import type { Vfs } from '@handlerton/core';

export const TABLESPACE_EXTENSION = '.ibd';

/** The paths of all tablespaces of tables in a folder, at any depth. */
export function* tablespacesIn(vfs: Vfs, folder = ''): Generator<string> {
  for (const name of namesIn(vfs, folder)) {
    const path = folder === '' ? name : `${folder}/${name}`;
    if (name.endsWith(TABLESPACE_EXTENSION)) yield path;
    else if (name !== 'lost+found') yield* tablespacesIn(vfs, path);
  }
}

/** None if the path is a file. A folder that cannot be read is an error, since its tables would miss their redo. */
function namesIn(vfs: Vfs, path: string): string[] {
  try {
    return vfs.list(path);
  } catch (error) {
    if (isFile(vfs, path)) return [];
    throw error;
  }
}

function isFile(vfs: Vfs, path: string): boolean {
  try {
    vfs.open(path).close();
    return true;
  } catch {
    return false;
  }
}
