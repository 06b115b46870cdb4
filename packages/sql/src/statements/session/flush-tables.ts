import type { Task } from '@handlerton/core';
import type { QualifiedName, Relation } from '../../catalog/schema.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { tableKey } from '../../transactions/metadata/lock-key.ts';
import { EXCLUSIVE } from '../../transactions/metadata/lock-modes.ts';
import { Claim } from '../../transactions/metadata/metadata-locks.ts';

/**
 * Closes the named tables, or else all, so that their engines write them out. One that is in use is passed over: to wait
 * for it would be to wait for a whole transaction, which MySQL does not do.
 */
export function* closeIdleTables(names: readonly QualifiedName[], { catalog, locks }: ServerSession): Task<void> {
  const all = (): Relation[] => catalog.databases().flatMap(({ name }) => catalog.relations(name));
  for (const name of names.length > 0 ? names : all()) {
    const schema = catalog.relation(name.database, name.name);
    if (schema?.kind !== 'table' || catalog.systemTable(schema) || !catalog.tables.has(schema)) continue;
    const claim = new Claim(tableKey(schema), EXCLUSIVE);
    if (!locks.acquireIfUnused(claim, locks.statement)) continue;
    try {
      // Plans refer to the table that was open.
      catalog.version++;
      yield* catalog.closeTable(schema);
    } finally {
      locks.releaseWhere(locks.statement, (held) => held === claim);
    }
  }
}
