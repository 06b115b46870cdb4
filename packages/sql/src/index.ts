export { createDatabase } from './api/database.ts';
export type {
  Change,
  ChangeOptions,
  ColumnInfo,
  Connection,
  Database,
  DatabaseOptions,
  Listener,
  ListenOptions,
  Queryable,
  QueryResult,
  RowObject,
  Script,
} from './api/types.ts';
export { ScriptError } from './errors/api.ts';
