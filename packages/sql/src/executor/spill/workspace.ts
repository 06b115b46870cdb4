import { resultOf, type Task } from '@handlerton/core';
import { TEMPORARY_FOLDER } from '../../catalog/storage/file-names.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { type BlockStore, FileBlocks } from './block-store.ts';
import { canHoldBlocks, TableBlocks } from './table-blocks.ts';

let filesMade = 0;

/**
 * The files and tables that one execution spills to. Each belongs to an operator, and goes when that operator spills
 * anew, as in a subquery that runs for each row, or else when the statement ends.
 */
export class Workspace {
  readonly #stores = new Map<object, BlockStore>();
  readonly #closing: Promise<void>[] = [];

  constructor(private readonly session: ServerSession) {}

  /** For a sort, a join or a window. */
  file(owner: object): FileBlocks {
    const { vfs, counters } = this.session;
    vfs.makeFolder(TEMPORARY_FOLDER);
    counters.Created_tmp_files++;
    return this.#owned(owner, new FileBlocks(vfs, `${TEMPORARY_FOLDER}/spill-${++filesMade}`, this.#encrypts));
  }

  /** For an internal temporary table that has outgrown memory. Without a disk engine, or to encrypt it, a file serves. */
  table(owner: object): BlockStore {
    const { session } = this;
    const engine = session.engines.named(String(session.variable('internal_tmp_disk_storage_engine')));
    session.counters.Created_tmp_disk_tables++;
    return engine && canHoldBlocks(engine) && !this.#encrypts
      ? this.#owned(owner, new TableBlocks(engine, session))
      : this.file(owner);
  }

  *close(): Task<void> {
    for (const closing of this.#closing) yield closing;
    for (const store of this.#stores.values()) yield* resultOf(store.close());
  }

  /** In a database with a keyring, any row may have come from an encrypted table. */
  get #encrypts(): boolean {
    return this.session.shared.keyring !== undefined;
  }

  #owned<S extends BlockStore>(owner: object, store: S): S {
    const closing = this.#stores.get(owner)?.close();
    if (closing instanceof Promise) this.#closing.push(closing);
    this.#stores.set(owner, store);
    return store;
  }
}
