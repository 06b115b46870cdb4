/** The files in which an index build keeps its sorted runs and its row log. No later start reads them. */

import type { TableDefinition, Vfs, VfsFile } from '@handlerton/core';
import { EncryptedFile } from '@handlerton/core/parts';
import type { TableFile } from './table-file.ts';

const EXTENSIONS = { runs: '.ibsort', rowLog: '.iblog' } as const;

export class SpillFile {
  private readonly path: string;
  private opened: VfsFile | undefined = undefined;

  constructor(
    private readonly table: TableFile,
    kind: keyof typeof EXTENSIONS,
  ) {
    this.path = table.definition.path + EXTENSIONS[kind];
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
export function removeSpillFiles(vfs: Vfs, { path }: TableDefinition): void {
  for (const extension of Object.values(EXTENSIONS)) if (vfs.exists(path + extension)) vfs.remove(path + extension);
}
