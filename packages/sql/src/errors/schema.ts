/** What can go wrong when DDL or SHOW names a database, a table or a view. */
import { SqlError } from '@handlerton/core';

interface Named {
  readonly database: string;
  readonly name: string;
}

export function dotted({ database, name }: Named): string {
  return `${database}.${name}`;
}

export function databaseExists(name: string): SqlError {
  return new SqlError(1007, 'ER_DB_CREATE_EXISTS', 'HY000', `Can't create database '${name}'; database exists`);
}

export function noDatabaseToDrop(name: string): SqlError {
  return new SqlError(1008, 'ER_DB_DROP_EXISTS', 'HY000', `Can't drop database '${name}'; database doesn't exist`);
}

export function unknownDatabase(name: string): SqlError {
  return new SqlError(1049, 'ER_BAD_DB_ERROR', '42000', `Unknown database '${name}'`);
}

export function noDatabaseSelected(): SqlError {
  return new SqlError(1046, 'ER_NO_DB_ERROR', '3D000', 'No database selected');
}

export function systemDatabase(name: string): SqlError {
  const message = `The database '${name}' is the server's own, and cannot be changed`;
  return new SqlError(1044, 'ER_DBACCESS_DENIED_ERROR', '42000', message);
}

export function badDatabaseName(name: string, reason: string): SqlError {
  return new SqlError(1102, 'ER_WRONG_DB_NAME', '42000', `'${name}' cannot name a database: ${reason}`);
}

export function badTableName(name: string, reason: string): SqlError {
  return new SqlError(1103, 'ER_WRONG_TABLE_NAME', '42000', `'${name}' cannot name a table: ${reason}`);
}

export function badColumnName(name: string, reason: string): SqlError {
  return new SqlError(1166, 'ER_WRONG_COLUMN_NAME', '42000', `'${name}' cannot name a column: ${reason}`);
}

export function badIndexName(name: string, reason: string): SqlError {
  return new SqlError(1280, 'ER_WRONG_NAME_FOR_INDEX', '42000', `'${name}' cannot name an index: ${reason}`);
}

export function nameTooLong(name: string, most: number): SqlError {
  return new SqlError(1059, 'ER_TOO_LONG_IDENT', '42000', `The name '${name}' is longer than ${most} characters`);
}

export function tableExists(name: string): SqlError {
  return new SqlError(1050, 'ER_TABLE_EXISTS_ERROR', '42S01', `Table '${name}' already exists`);
}

export function noTablesToDrop(tables: readonly Named[]): SqlError {
  return new SqlError(1051, 'ER_BAD_TABLE_ERROR', '42S02', `Unknown table '${tables.map(dotted).join(',')}'`);
}

export function noSuchTable(table: Named): SqlError {
  return new SqlError(1146, 'ER_NO_SUCH_TABLE', '42S02', `Table '${dotted(table)}' doesn't exist`);
}

export function tableNamedTwice(name: string): SqlError {
  return new SqlError(1066, 'ER_NONUNIQ_TABLE', '42000', `Not unique table/alias: '${name}'`);
}

export function wrongKindOfObject(object: Named, wanted: string): SqlError {
  return new SqlError(1347, 'ER_WRONG_OBJECT', 'HY000', `'${dotted(object)}' is not ${wanted}`);
}

export function unknownEngine(name: string): SqlError {
  return new SqlError(1286, 'ER_UNKNOWN_STORAGE_ENGINE', '42000', `Unknown storage engine '${name}'`);
}

export function engineSubstituted(engine: string, table: string): SqlError {
  const message = `Table '${table}' gets the storage engine ${engine} instead`;
  return new SqlError(1266, 'ER_WARN_USING_OTHER_HANDLER', 'HY000', message);
}

export function engineIgnoresOption(engine: string, option: string): SqlError {
  return new SqlError(1031, 'ER_ILLEGAL_HA', 'HY000', `${option} has no effect in the storage engine ${engine}`);
}

export function engineCannot(engine: string, feature: string): SqlError {
  const message = `The storage engine ${engine} does not have ${feature}`;
  return new SqlError(1178, 'ER_CHECK_NOT_IMPLEMENTED', '42000', message);
}

export function algorithmRefused(asked: string, reason: string, instead: string): SqlError {
  const message = `${asked} is not possible, because ${reason}. Try ${instead}`;
  return new SqlError(1846, 'ER_ALTER_OPERATION_NOT_SUPPORTED_REASON', '0A000', message);
}

export function algorithmUnavailable(asked: string, instead: string): SqlError {
  const message = `${asked} is not possible for this change to this table. Try ${instead}`;
  return new SqlError(1845, 'ER_ALTER_OPERATION_NOT_SUPPORTED', '0A000', message);
}

export function lockWithInstant(): SqlError {
  return new SqlError(1221, 'ER_WRONG_USAGE', 'HY000', 'ALGORITHM=INSTANT takes no LOCK clause');
}

export function orderIgnored(table: string): SqlError {
  const message = `ORDER BY has no effect, since '${table}' keeps its rows in the order of a key`;
  return new SqlError(1105, 'ER_UNKNOWN_ERROR', 'HY000', message);
}

export function invalidView(view: Named): SqlError {
  const message = `View '${dotted(view)}' refers to a table, column or function that is gone`;
  return new SqlError(1356, 'ER_VIEW_INVALID', 'HY000', message);
}

export function viewColumnCount(listed: number, selected: number): SqlError {
  const message = `The view lists ${listed} columns, but its query has ${selected}`;
  return new SqlError(1353, 'ER_VIEW_WRONG_LIST', 'HY000', message);
}

export function viewHasVariable(): SqlError {
  return new SqlError(1351, 'ER_VIEW_SELECT_VARIABLE', 'HY000', "A view's query cannot hold a variable or a parameter");
}

export function viewOfTemporaryTable(name: string): SqlError {
  const message = `A view's query cannot use the temporary table '${name}'`;
  return new SqlError(1352, 'ER_VIEW_SELECT_TMPTABLE', 'HY000', message);
}

export function viewCannotMerge(): SqlError {
  const message = "The view's query cannot be merged, so its algorithm is UNDEFINED";
  return new SqlError(1354, 'ER_WARN_VIEW_MERGE', 'HY000', message);
}

export function checkOptionNeedsUpdatable(view: Named): SqlError {
  const message = `View '${dotted(view)}' cannot be updated, so it takes no CHECK OPTION`;
  return new SqlError(1368, 'ER_VIEW_NONUPD_CHECK', 'HY000', message);
}

export function viewChangesDatabase(view: Named, database: string): SqlError {
  const message = `View '${dotted(view)}' cannot move to the database '${database}'`;
  return new SqlError(1450, 'ER_FORBID_SCHEMA_CHANGE', 'HY000', message);
}

export function tooManyChangedRows(most: number): SqlError {
  const message = `More than ${most} rows were changed while the table was rebuilt. Try again, or use LOCK=SHARED`;
  return new SqlError(1799, 'ER_INNODB_ONLINE_LOG_TOO_BIG', 'HY000', message);
}
