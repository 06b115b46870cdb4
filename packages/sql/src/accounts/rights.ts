import type { RoutineName } from '../catalog/programs.ts';
import type { QualifiedName } from '../catalog/schema.ts';
import { INFORMATION_SCHEMA } from '../catalog/system-engine.ts';
import { databaseAccessDenied, privilegeNeeded, tableAccessDenied } from '../errors/accounts.ts';
import { routineAccessDenied } from '../errors/programs.ts';
import { type AccountName, accountText, type Grant, ROOT } from './account.ts';
import { literalOf, matchesPattern, rankOf } from './patterns.ts';
import { kindOf, type Level, type Privilege, privilegesAt } from './privileges.ts';

/** SUPER stands in for each of these. */
const WITHIN_SUPER: readonly Privilege[] = [
  'BINLOG_ADMIN',
  'CONNECTION_ADMIN',
  'REPLICATION_SLAVE_ADMIN',
  'SET_USER_ID',
  'SYSTEM_VARIABLES_ADMIN',
];
/** Outside information_schema, the tables that everybody may read. */
const OPEN_TABLES = /^performance_schema\.(global|session)_(variables|status)$/;

const ON_ROUTINES: readonly Privilege[] = ['EXECUTE', 'ALTER ROUTINE', 'CREATE ROUTINE'];

/** It has no definer if it does not exist. */
export type Routine = RoutineName & { readonly definer?: string };

/** What an account may do. It is immutable, so a plan that was checked against one is good while that one applies. */
export class Rights {
  /** As `user@host`. */
  readonly account: string;
  /** It has every privilege, so that nothing needs to be checked. */
  readonly unlimited: boolean;
  readonly #global: readonly Privilege[];
  /** The most specific first. */
  readonly #onDatabases: readonly Grant[];
  readonly #onTables: readonly Grant[];

  constructor(
    readonly name: AccountName,
    grants: readonly Grant[],
  ) {
    const at = (kind: string): Grant[] => grants.filter((grant) => kindOf(grant) === kind);
    const global = at('global').flatMap(({ privileges }) => privileges);
    this.account = accountText(name);
    this.#global = global.includes('SUPER') ? [...global, ...WITHIN_SUPER] : global;
    this.#onDatabases = at('database').sort((a, b) => rankOf(b.database ?? '') - rankOf(a.database ?? ''));
    this.#onTables = at('table');
    this.unlimited = privilegesAt('global').every((privilege) => this.#global.includes(privilege));
  }

  /** On the server, on a whole database, or on a table. */
  has(privilege: Privilege, database?: string, table?: string): boolean {
    return this.unlimited || this.#heldOn(database, table).includes(privilege);
  }

  /** Whether it may know that a database or a table exists, which it may if it can do anything there. */
  sees(database: string, table?: string): boolean {
    if (this.unlimited) return true;
    const counted = privilegesAt(table === undefined ? 'database' : 'table');
    if (this.#heldOn(database, table).some((privilege) => counted.includes(privilege))) return true;
    return table === undefined && this.#onTables.some((grant) => grant.database === database);
  }

  /** Whether it has a privilege on everything that a grant on `level` would reach. */
  covers(privilege: Privilege, { database, table }: Level): boolean {
    if (database === undefined || table !== undefined) return this.has(privilege, database, table);
    const only = literalOf(database);
    if (only !== undefined) return this.has(privilege, only);
    const same = this.#onDatabases.find((grant) => grant.database === database);
    return this.has(privilege) || (same?.privileges.includes(privilege) ?? false);
  }

  /** Throws unless it has a global privilege. */
  require(privilege: Privilege): void {
    if (this.has(privilege)) return;
    throw privilegeNeeded(WITHIN_SUPER.includes(privilege) ? `SUPER or ${privilege}` : privilege);
  }

  requireOnDatabase(privilege: Privilege, database: string): void {
    if (!this.has(privilege, database)) throw databaseAccessDenied(this.name, database);
  }

  requireOnTable(privilege: Privilege, { database, name }: QualifiedName): void {
    if (!this.has(privilege, database, name)) throw tableAccessDenied(privilege, this.name, name);
  }

  /** Whoever defined a routine may run it, alter it and drop it. */
  hasOnRoutine(privilege: Privilege, { database, definer }: Routine): boolean {
    return definer === this.account || this.has(privilege, database);
  }

  requireOnRoutine(privilege: Privilege, routine: Routine): void {
    if (!this.hasOnRoutine(privilege, routine)) throw routineAccessDenied(privilege, this.name, routine);
  }

  seesRoutine(routine: Routine): boolean {
    return this.has('SELECT') || ON_ROUTINES.some((privilege) => this.hasOnRoutine(privilege, routine));
  }

  /** Whether it may see the routine's body. */
  readsRoutine({ definer }: Routine): boolean {
    return definer === this.account || this.has('SELECT');
  }

  /** Throws unless it may make this the current database. */
  requireSight(database: string): void {
    if (!this.sees(database)) throw databaseAccessDenied(this.name, database);
  }

  #heldOn(database: string | undefined, table: string | undefined): readonly Privilege[] {
    if (database === undefined) return this.#global;
    const isOpen = database.toLowerCase() === INFORMATION_SCHEMA || OPEN_TABLES.test(`${database}.${table}`);
    const onDatabase = this.#onDatabases.find((grant) => matchesPattern(grant.database ?? '', database));
    const onTable = this.#onTables.find((grant) => grant.database === database && grant.table === table);
    const granted = [...this.#global, ...(onDatabase?.privileges ?? []), ...(onTable?.privileges ?? [])];
    return isOpen ? [...granted, 'SELECT'] : granted;
  }
}

/** Those of the program that opened the database. It has the files, so no account could keep anything from it. */
export const OWNER: Rights = new Rights(ROOT, ROOT.grants);
