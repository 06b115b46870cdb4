/** Why rows cannot be changed through a view. */
import { SqlError } from '@handlerton/core';

export function notInsertable(view: string): SqlError {
  return new SqlError(1471, 'ER_NON_INSERTABLE_TABLE', 'HY000', `Rows cannot be inserted through the view '${view}'`);
}

export function computedColumn(column: string): SqlError {
  return new SqlError(1348, 'ER_NONUPDATEABLE_COLUMN', 'HY000', `The view computes '${column}', so it cannot be set`);
}

export function severalTablesOfView(view: string): SqlError {
  const message = `A statement can change only one of the tables that the view '${view}' joins`;
  return new SqlError(1393, 'ER_VIEW_MULTIUPDATE', 'HY000', message);
}

export function joinViewNeedsColumns(view: string): SqlError {
  const message = `The view '${view}' joins tables, so an INSERT must list its columns`;
  return new SqlError(1394, 'ER_VIEW_NO_INSERT_FIELD_LIST', 'HY000', message);
}

export function deleteFromJoinView(view: string): SqlError {
  const message = `The view '${view}' joins tables, so rows cannot be deleted through it`;
  return new SqlError(1395, 'ER_VIEW_DELETE_MERGE_VIEW', 'HY000', message);
}

export function noDefaultBehindView(view: string): SqlError {
  const message = `A column of the table behind the view '${view}' is given no value, and has no default`;
  return new SqlError(1423, 'ER_NO_DEFAULT_FOR_VIEW_FIELD', 'HY000', message);
}

export function checkOptionFailed(view: string): SqlError {
  return new SqlError(1369, 'ER_VIEW_CHECK_FAILED', 'HY000', `CHECK OPTION failed '${view}'`);
}
