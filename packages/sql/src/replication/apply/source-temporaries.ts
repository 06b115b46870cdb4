import { resultOf, type Task } from '@handlerton/core';
import type { TableSchema } from '../../catalog/schema.ts';
import type { ServerSession } from '../../session/server-session.ts';

/** The temporary tables of a source that logs statements. The applier has those of one of its connections at a time. */
export class SourceTemporaries {
  readonly #parked = new Map<number, TableSchema[]>();
  #current: number | undefined;

  /** @param threadId Undefined puts them all aside, so that they outlast the applier's connection. */
  enter(threadId: number | undefined, { temporaryTables }: ServerSession): void {
    if (threadId === this.#current) return;
    const held = temporaryTables.all();
    for (const table of held) temporaryTables.remove(table);
    if (held.length > 0) this.#parked.set(this.#current as number, held);
    this.#current = threadId;
    for (const table of this.#parked.get(threadId as number) ?? []) temporaryTables.add(table);
    this.#parked.delete(threadId as number);
  }

  /** The source has restarted. */
  *dropAll(session: ServerSession): Task<void> {
    this.enter(undefined, session);
    for (const table of [...this.#parked.values()].flat()) yield* resultOf(session.catalog.dropTemporary(table));
    this.#parked.clear();
  }
}
