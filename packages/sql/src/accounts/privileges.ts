/** The privileges, and what they can be granted on. */

/** The whole server, the databases whose names match a pattern, or one table or view. */
export interface Level {
  readonly database?: string;
  readonly table?: string;
}

export type LevelKind = 'global' | 'database' | 'table';

export type Privilege = (typeof TABLE)[number][0];

/** In the order of SHOW GRANTS: the name, the narrowest level, and what it allows. */
const TABLE = [
  ['SELECT', 'table', 'Read rows'],
  ['INSERT', 'table', 'Add rows'],
  ['UPDATE', 'table', 'Change rows'],
  ['DELETE', 'table', 'Remove rows'],
  ['CREATE', 'table', 'Create databases and tables'],
  ['DROP', 'table', 'Drop databases, tables and views, and truncate tables'],
  ['RELOAD', 'global', 'Use FLUSH'],
  ['SHUTDOWN', 'global', 'No effect'],
  ['PROCESS', 'global', "See other accounts' connections, and the state of the engines"],
  ['FILE', 'global', "Read and write the server's files"],
  ['REFERENCES', 'table', 'Be the parent of a foreign key'],
  ['INDEX', 'table', 'Create and drop indexes'],
  ['ALTER', 'table', 'Alter and rename tables'],
  ['SHOW DATABASES', 'global', 'See the names of all databases'],
  ['SUPER', 'global', 'All that SET_USER_ID and the _ADMIN privileges allow, but for EXTERNAL_TABLE_ADMIN'],
  ['CREATE TEMPORARY TABLES', 'database', 'Create temporary tables, and do anything with them'],
  ['LOCK TABLES', 'database', 'Use LOCK TABLES on tables that it can read'],
  ['EXECUTE', 'database', 'Run procedures and functions'],
  ['REPLICATION SLAVE', 'global', 'Read the binlog'],
  ['REPLICATION CLIENT', 'global', 'See the state of replication'],
  ['CREATE VIEW', 'table', 'Create views'],
  ['SHOW VIEW', 'table', 'See the queries of views'],
  ['CREATE ROUTINE', 'database', 'Create procedures and functions'],
  ['ALTER ROUTINE', 'database', 'Alter and drop procedures and functions'],
  ['CREATE USER', 'global', 'Create, alter, rename and drop accounts'],
  ['EVENT', 'database', 'No effect'],
  ['TRIGGER', 'table', 'Create, drop and see triggers'],
  ['CREATE TABLESPACE', 'global', 'No effect'],
  ['BINLOG_ADMIN', 'global', 'Use PURGE BINARY LOGS and BINLOG'],
  ['CONNECTION_ADMIN', 'global', "Kill other accounts' connections, and pass max_connections and read_only"],
  ['EXTERNAL_TABLE_ADMIN', 'global', 'Create tables that another system keeps, as FEDERATED does'],
  ['REPLICATION_SLAVE_ADMIN', 'global', 'Set up, start and stop replication'],
  ['SET_USER_ID', 'global', 'Name another account as a definer'],
  ['SYSTEM_VARIABLES_ADMIN', 'global', 'Set global variables'],
  ['GRANT OPTION', 'table', 'Grant and revoke the privileges that it has'],
] as const;

export const PRIVILEGES: readonly { name: Privilege; narrowest: LevelKind; description: string }[] = TABLE.map(
  ([name, narrowest, description]) => ({ name, narrowest, description }),
);

const WIDEST_FIRST: readonly LevelKind[] = ['global', 'database', 'table'];

export function kindOf({ database, table }: Level): LevelKind {
  return database === undefined ? 'global' : table === undefined ? 'database' : 'table';
}

export function sameLevel(a: Level, b: Level): boolean {
  return a.database === b.database && a.table === b.table;
}

/** Those that can be granted on a level of this kind. */
export function privilegesAt(kind: LevelKind): Privilege[] {
  const depth = WIDEST_FIRST.indexOf(kind);
  return PRIVILEGES.filter(({ narrowest }) => WIDEST_FIRST.indexOf(narrowest) >= depth).map(({ name }) => name);
}

/** What ALL stands for. */
export function allAt(kind: LevelKind): Privilege[] {
  return privilegesAt(kind).filter((name) => name !== 'GRANT OPTION');
}
