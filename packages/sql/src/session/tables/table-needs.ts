import type { Table, TableLockMode } from '@handlerton/core';
import type { Relation, TableSchema } from '../../catalog/schema.ts';
import { combinedMode, isLockable, type TableLockRequest } from '../../transactions/engine-table-locks.ts';
import { tableKey } from '../../transactions/metadata/lock-key.ts';
import { covers, SHARED_READ, SHARED_WRITE } from '../../transactions/metadata/lock-modes.ts';
import { Claim } from '../../transactions/metadata/metadata-locks.ts';
import type { Participant } from '../../transactions/participant.ts';
import type { OpenTable, TableUse } from '../table-use.ts';

/** One table of a statement, however often the statement names it. */
export interface NeededTable {
  readonly schema: TableSchema;
  readonly participant: Participant;
  readonly mode: TableLockMode;
  readonly writes: boolean;
  /** As it was last opened. */
  table: Table | undefined;
}

const LOCK_MODES = { read: 'read', 'update-lock': 'write', append: 'append', write: 'write' } as const;

/** All that follows from a statement's uses of tables. It is worked out once, and serves each run of a cached plan. */
export class TableNeeds {
  readonly claims: readonly Claim[];
  /** It may change a table that others see. */
  readonly writes: boolean;
  /** In order of id, which is the order that engines' table locks are taken in. */
  readonly tables: readonly NeededTable[];
  /** Parallel to `uses`. It and `engineLocks` are as of the last `noteOpened`. */
  opened: readonly (OpenTable | undefined)[];
  engineLocks: readonly TableLockRequest[] = [];

  constructor(
    readonly uses: readonly TableUse[],
    participantOf: (schema: TableSchema) => Participant,
  ) {
    const shared = uses.filter(({ relation }) => isShared(relation));
    this.claims = inLockOrder(
      shared.map(
        ({ relation, access }) => new Claim(tableKey(relation), access === 'read' ? SHARED_READ : SHARED_WRITE),
      ),
    );
    this.writes = shared.some(({ access }) => access !== 'read');
    this.tables = neededTables(uses, participantOf);
    this.opened = uses.map(() => undefined);
  }

  /** Takes the open tables, parallel to `tables`. */
  noteOpened(tables: readonly Table[]): void {
    const opened = new Map<number, OpenTable>();
    const engineLocks: TableLockRequest[] = [];
    for (const [place, table] of tables.entries()) {
      const { schema, mode, participant: context } = this.tables[place];
      this.tables[place].table = table;
      opened.set(schema.definition.id, { schema, table, context });
      if (isLockable(table)) engineLocks.push({ table, mode, context });
    }
    this.opened = this.uses.map(({ relation }) =>
      relation.kind === 'table' ? opened.get(relation.definition.id) : undefined,
    );
    this.engineLocks = engineLocks;
  }
}

/** Whether other connections could use or change it. That leaves out temporary tables, and system tables. */
export function isShared(relation: Relation): boolean {
  return relation.kind === 'view' || (!relation.definition.temporary && relation.definition.id >= 0);
}

/** The strongest claim on each key, in the one order that keeps statements from deadlocking over their own tables. */
export function inLockOrder(claims: readonly Claim[]): Claim[] {
  const strongest = new Map<string, Claim>();
  for (const claim of claims) {
    const earlier = strongest.get(claim.key.id);
    if (!earlier || !covers(earlier.mode, claim.mode)) strongest.set(claim.key.id, claim);
  }
  return [...strongest.values()].sort((a, b) => (a.key.id < b.key.id ? -1 : 1));
}

function neededTables(uses: readonly TableUse[], participantOf: (schema: TableSchema) => Participant): NeededTable[] {
  const byId = new Map<number, NeededTable>();
  for (const { relation: schema, access } of uses) {
    if (schema.kind === 'view') continue;
    const earlier = byId.get(schema.definition.id);
    byId.set(schema.definition.id, {
      schema,
      participant: participantOf(schema),
      mode: combinedMode(LOCK_MODES[access], earlier?.mode ?? LOCK_MODES[access]),
      writes: earlier?.writes || access === 'append' || access === 'write',
      table: undefined,
    });
  }
  return [...byId].sort(([a], [b]) => a - b).map(([, needed]) => needed);
}
