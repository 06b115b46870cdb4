import { nameKey, type QualifiedName } from '../../catalog/schema.ts';

/** What a metadata lock protects. */
export interface LockKey {
  readonly type: keyof typeof WAIT_STATES;
  readonly database?: string;
  readonly name?: string;
  /** Identifies it. Locks are taken in order of id, which puts a scope before the things in it. */
  readonly id: string;
}

/** What SHOW PROCESSLIST says of a connection that waits for a lock of each type. */
export const WAIT_STATES = {
  GLOBAL: 'Waiting for global read lock',
  SCHEMA: 'Waiting for schema metadata lock',
  TABLE: 'Waiting for table metadata lock',
  COMMIT: 'Waiting for commit lock',
  'USER LEVEL LOCK': 'User lock',
} as const;

/** Every statement that changes anything holds this scope while it runs. */
export const GLOBAL_KEY: LockKey = { type: 'GLOBAL', id: '0' };
/** Every transaction that changed anything holds this scope while it commits. */
export const COMMIT_KEY: LockKey = { type: 'COMMIT', id: '3' };

export function databaseKey(database: string): LockKey {
  return { type: 'SCHEMA', database, id: `1${database}` };
}

export function tableKey(table: QualifiedName): LockKey {
  return { type: 'TABLE', database: table.database, name: table.name, id: `2${nameKey(table)}` };
}

export function namedLockKey(name: string): LockKey {
  return { type: 'USER LEVEL LOCK', name, id: `4${name.toLowerCase()}` };
}
