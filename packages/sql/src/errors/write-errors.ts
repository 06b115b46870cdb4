/** What can be wrong with a statement that changes rows, and with the rows that it writes. */
import { SqlError } from '@handlerton/core';

export function wrongValueCount(row: number): SqlError {
  return new SqlError(
    1136,
    'ER_WRONG_VALUE_COUNT_ON_ROW',
    '21S01',
    `Column count doesn't match value count at row ${row}`,
  );
}

export function columnNamedTwice(column: string): SqlError {
  return new SqlError(1110, 'ER_FIELD_SPECIFIED_TWICE', '42000', `The column '${column}' is named twice`);
}

export function targetIsRead(table: string): SqlError {
  const message = `A subquery cannot read '${table}', which the statement changes; wrap the subquery in a derived table`;
  return new SqlError(1093, 'ER_UPDATE_TABLE_USED', 'HY000', message);
}

export function unknownDeleteTarget(table: string): SqlError {
  return new SqlError(1109, 'ER_UNKNOWN_TABLE', '42S02', `DELETE names '${table}', which is not among its tables`);
}

export function notUpdatable(table: string, statement: string): SqlError {
  return new SqlError(
    1288,
    'ER_NON_UPDATABLE_TABLE',
    'HY000',
    `${statement} cannot change '${table}': it is not a stored table`,
  );
}

export function engineCannotWrite(table: string, engine: string, action: string): SqlError {
  return new SqlError(1031, 'ER_ILLEGAL_HA', 'HY000', `The ${engine} engine cannot ${action} rows of '${table}'`);
}

export function storageNotOwned(table: string, engine: string): SqlError {
  const message = `The ${engine} engine has no drop(), so '${table}' cannot be emptied or rebuilt. To declare it anew, drop it and create it again`;
  return new SqlError(1031, 'ER_ILLEGAL_HA', 'HY000', message);
}

export function notWithSeveralTables(clause: string): SqlError {
  return new SqlError(1221, 'ER_WRONG_USAGE', 'HY000', `An UPDATE of several tables cannot have ${clause}`);
}

export function generatedColumnGiven(column: string, table: string): SqlError {
  const message = `The generated column '${column}' of '${table}' takes no value but DEFAULT`;
  return new SqlError(3105, 'ER_NON_DEFAULT_VALUE_FOR_GENERATED_COLUMN', 'HY000', message);
}

export function defaultIsExpression(column: string): SqlError {
  const message = `DEFAULT() cannot give the default of '${column}', which is an expression`;
  return new SqlError(3773, 'ER_DEFAULT_AS_VAL', 'HY000', message);
}

export function readsLaterColumn(kind: RuleKind, column: string): SqlError {
  if (kind === 'default') {
    const message = `The default of '${column}' cannot use a later column that is generated or has an expression for its default`;
    return new SqlError(3767, 'ER_DEFAULT_VAL_GENERATED_NON_PRIOR', 'HY000', message);
  }
  const message = `The expression of '${column}' can use only those generated columns that are defined before it`;
  return new SqlError(3107, 'ER_GENERATED_COLUMN_NON_PRIOR', 'HY000', message);
}

/** The places where a table's definition can hold an expression. */
export type RuleKind = 'generated column' | 'default' | 'check constraint' | 'functional index';

export function ruleReadsAutoIncrement(kind: RuleKind, name: string): SqlError {
  const [errno, code] = (
    {
      'generated column': [3109, 'ER_GENERATED_COLUMN_REF_AUTO_INC'],
      default: [3768, 'ER_DEFAULT_VAL_GENERATED_REF_AUTO_INC'],
      'check constraint': [3818, 'ER_CHECK_CONSTRAINT_REFERS_AUTO_INCREMENT_COLUMN'],
      'functional index': [3754, 'ER_FUNCTIONAL_INDEX_REF_AUTO_INCREMENT'],
    } as const
  )[kind];
  return new SqlError(errno, code, 'HY000', `The ${kind} '${name}' cannot use an AUTO_INCREMENT column`);
}

export function ruleNotRepeatable(kind: RuleKind, name: string): SqlError {
  const [errno, code] = (
    {
      'generated column': [3763, 'ER_GENERATED_COLUMN_NAMED_FUNCTION_IS_NOT_ALLOWED'],
      default: [3770, 'ER_DEFAULT_VAL_GENERATED_NAMED_FUNCTION_IS_NOT_ALLOWED'],
      'check constraint': [3814, 'ER_CHECK_CONSTRAINT_NAMED_FUNCTION_IS_NOT_ALLOWED'],
      'functional index': [3758, 'ER_FUNCTIONAL_INDEX_FUNCTION_IS_NOT_ALLOWED'],
    } as const
  )[kind];
  return new SqlError(
    errno,
    code,
    'HY000',
    `The ${kind} '${name}' has a subquery, a variable or a function that it cannot use`,
  );
}

export function nullNotAllowed(column: string): SqlError {
  return new SqlError(1048, 'ER_BAD_NULL_ERROR', '23000', `Column '${column}' cannot be null`);
}

export function nullInAlteredColumn(column: string): SqlError {
  return new SqlError(
    1138,
    'ER_INVALID_USE_OF_NULL',
    '22004',
    `The column '${column}' holds NULL, so it cannot be NOT NULL`,
  );
}

export function noDefault(column: string): SqlError {
  return new SqlError(1364, 'ER_NO_DEFAULT_FOR_FIELD', 'HY000', `Field '${column}' doesn't have a default value`);
}

export function checkViolated(name: string): SqlError {
  return new SqlError(3819, 'ER_CHECK_CONSTRAINT_VIOLATED', 'HY000', `Check constraint '${name}' is violated.`);
}

export function duplicateKey(entry: string, key: string): SqlError {
  return new SqlError(1062, 'ER_DUP_ENTRY', '23000', `Duplicate entry '${entry}' for key '${key}'`);
}

export function rowIsReferenced(constraint: string): SqlError {
  const message = `Cannot delete or update a parent row: a foreign key constraint fails (${constraint})`;
  return new SqlError(1451, 'ER_ROW_IS_REFERENCED_2', '23000', message);
}

export function noReferencedRow(constraint: string): SqlError {
  const message = `Cannot add or update a child row: a foreign key constraint fails (${constraint})`;
  return new SqlError(1452, 'ER_NO_REFERENCED_ROW_2', '23000', message);
}

export function cascadeTooDeep(levels: number): SqlError {
  return new SqlError(
    3008,
    'ER_FK_DEPTH_EXCEEDED',
    'HY000',
    `A foreign key cascade reached the limit of ${levels} levels`,
  );
}

const SKIPS_THE_ROW = new Set([1062, 1369, 1451, 1452, 1526, 1748, 3819]);

/** Whether IGNORE turns the error into a warning, and goes on with the next row. */
export function isIgnorable(error: unknown): error is SqlError {
  return error instanceof SqlError && SKIPS_THE_ROW.has(error.errno);
}

export function unsafeChange(): SqlError {
  const message = 'With sql_safe_updates, an UPDATE or a DELETE needs a LIMIT, or a WHERE that uses a key';
  return new SqlError(1175, 'ER_UPDATE_WITHOUT_KEY_IN_SAFE_MODE', 'HY000', message);
}

export function keyChangedThroughTwoAliases(first: string, second: string): SqlError {
  const message = `The primary key cannot be changed while its table is updated both as '${first}' and as '${second}'`;
  return new SqlError(1706, 'ER_MULTI_UPDATE_KEY_CONFLICT', 'HY000', message);
}
