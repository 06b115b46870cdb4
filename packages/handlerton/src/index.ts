export { SqlError } from '@handlerton/core';
export {
  type Change,
  type ChangeOptions,
  type ColumnInfo,
  type Connection,
  type Database,
  type Listener,
  type ListenOptions,
  type Queryable,
  type QueryResult,
  type RowObject,
  type Script,
  ScriptError,
} from '@handlerton/sql';
export { type CompareOptions, type Comparison, compare } from './compare.ts';
export { type OpenOptions, open } from './open.ts';
