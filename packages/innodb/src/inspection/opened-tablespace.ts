/** A tablespace opened by itself and only to be read: with no log, no recovery and no keys. */

import type { TableDefinition, VfsFile } from '@handlerton/core';
import { BOUNDS_BYTES, MemoryVfs } from '@handlerton/core/parts';
import type { SpaceIdentity } from '../allocation/space-header.ts';
import { identify } from '../allocation/space-header.ts';
import { SpaceRegistry } from '../allocation/space-registry.ts';
import { BTree } from '../btree/btree.ts';
import { changesTree } from '../btree/change-buffer.ts';
import { BufferPool } from '../buffer/buffer-pool.ts';
import { FlushList } from '../buffer/flush-list.ts';
import { MidpointLru } from '../buffer/midpoint-lru.ts';
import { PageStore } from '../buffer/page-store.ts';
import type { Space } from '../buffer/space.ts';
import { shapesOf } from '../dictionary/index-shape.ts';
import { SharedTables } from '../dictionary/shared-tables.ts';
import { BUFFER_TREES, soleHome, TableFile } from '../dictionary/table-file.ts';
import { KeyStore } from '../encryption/key-store.ts';
import { Disk } from '../tablespace/disk.ts';
import { SYSTEM_SPACE_ID } from '../tablespace/file-page.ts';

const POOL_PAGES = 64;

/** A file that is only read. */
export type InspectedFile = Pick<VfsFile, 'size' | 'read'>;

/** An index, or the change buffer of one. */
export interface InspectedTree {
  readonly title: string;
  readonly definition: TableDefinition;
  readonly tree: BTree;
}

export class OpenedTablespace {
  readonly space: Space;
  readonly identity: SpaceIdentity;

  constructor(file: InspectedFile, name: string) {
    const identity = identify(file);
    if (identity === undefined) throw new Error(`'${name}' is not an InnoDB tablespace`);
    const vfs = new SingleFileVfs(file);
    const disk = new Disk(vfs, 1, new KeyStore(new MemoryVfs(), undefined));
    const policy = new MidpointLru({ oldBlocksPercent: 50, oldBlocksTime: 0 });
    const pool = new BufferPool(identity.pageSize, POOL_PAGES, policy, new FlushList(disk, undefined, undefined));
    this.identity = identity;
    this.space = new SpaceRegistry(new PageStore(disk, pool, undefined)).open(name);
  }

  /** A copy of a page. It throws if the page is damaged or encrypted. */
  read(pageNumber: number): Uint8Array {
    const page = new Uint8Array(this.space.pageSize);
    this.space.file.read(pageNumber, page);
    return page;
  }

  trees(): InspectedTree[] {
    const { space } = this;
    const homes = space.file.id === SYSTEM_SPACE_ID ? new SharedTables(space).all() : [soleHome(space)];
    return homes.flatMap((home) => treesOf(new TableFile(home)));
  }
}

function treesOf(file: TableFile): InspectedTree[] {
  const { definition } = file;
  return shapesOf(definition, file.additions).flatMap(({ id, name, clustered, spatial, layout, keyFields }) => {
    const [home, bufferHome] = [file.tree(id), file.tree(id + BUFFER_TREES)];
    const title = `${clustered ? 'clustered index' : 'index'} ${name} of ${definition.database}.${definition.name}`;
    return [
      ...(home ? [{ title, definition, tree: new BTree(home, layout, keyFields, 0, spatial ? BOUNDS_BYTES : 0) }] : []),
      ...(bufferHome
        ? [{ title: `change buffer for ${title}`, definition, tree: changesTree(bufferHome, layout) }]
        : []),
    ];
  });
}

/** Every path leads to the one file. */
class SingleFileVfs extends MemoryVfs {
  constructor(private readonly file: InspectedFile) {
    super();
  }

  override exists(): boolean {
    return true;
  }

  override open(): VfsFile {
    const { file } = this;
    const refuse = (): never => {
      throw new Error('A file that is being inspected is never written');
    };
    const reading = {
      size: () => file.size(),
      read: (target: Uint8Array, offset: number) => file.read(target, offset),
    };
    return { ...reading, write: refuse, truncate: refuse, sync: refuse, syncNow: refuse, close() {} };
  }
}
