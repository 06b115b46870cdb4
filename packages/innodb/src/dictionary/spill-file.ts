/** The files in which an index build keeps its sorted runs and its row log. No later start reads them. */

import type { Vfs, VfsFile } from '@handlerton/core';
import { EncryptedFile } from '@handlerton/core/parts';
import type { TableFile } from './table-file.ts';

const PREFIX = 'innodb.spill.';

export class SpillFile {
  private readonly path: string;
  private opened: VfsFile | undefined = undefined;

  constructor(
    private readonly table: TableFile,
    kind: 'runs' | 'rowLog',
  ) {
    this.path = `${PREFIX}${table.home.id}.${kind}`;
  }

  /** It is made when it is first asked for. */
  get file(): VfsFile {
    if (this.opened === undefined) {
      const { space } = this.table;
      const file = space.store.disk.vfs.open(this.path, { create: true });
      this.opened = space.file.encrypted ? new EncryptedFile(file) : file;
    }
    return this.opened;
  }

  remove(): void {
    if (this.opened === undefined) return;
    this.opened.close();
    this.table.space.store.disk.vfs.remove(this.path);
  }
}

/** Removes those that a crash has left behind. */
export function removeSpillFiles(vfs: Vfs): void {
  for (const name of vfs.list('')) if (name.startsWith(PREFIX)) vfs.remove(name);
}
