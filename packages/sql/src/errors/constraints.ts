/** What can go wrong when foreign keys and checks are declared, or when DDL would break them. */
import { SqlError } from '@handlerton/core';

export function foreignKeyColumnCounts(name: string): SqlError {
  const message = `The foreign key '${name}' has more or fewer columns than it refers to`;
  return new SqlError(1239, 'ER_WRONG_FK_DEF', '42000', message);
}

export function foreignKeyOnTemporaryTable(): SqlError {
  return new SqlError(1215, 'ER_CANNOT_ADD_FOREIGN', 'HY000', 'A temporary table cannot have a foreign key');
}

export function foreignKeyRule(name: string, reason: string): SqlError {
  return new SqlError(1215, 'ER_CANNOT_ADD_FOREIGN', 'HY000', `The foreign key '${name}' cannot be added: ${reason}`);
}

export function duplicateForeignKey(name: string): SqlError {
  return new SqlError(1826, 'ER_FK_DUP_NAME', 'HY000', `The database already has a foreign key named '${name}'`);
}

export function noParentTable(name: string): SqlError {
  const message = `The referenced table '${name}' does not exist, or is in another storage engine`;
  return new SqlError(1824, 'ER_FK_CANNOT_OPEN_PARENT', 'HY000', message);
}

export function noParentColumn(column: string, key: string, parent: string): SqlError {
  const message = `The foreign key '${key}' refers to '${column}', which is not a column of '${parent}'`;
  return new SqlError(3734, 'ER_FK_NO_COLUMN_PARENT', 'HY000', message);
}

export function noParentIndex(key: string, parent: string): SqlError {
  const message = `No index of '${parent}' starts with the columns that the foreign key '${key}' refers to`;
  return new SqlError(1822, 'ER_FK_NO_INDEX_PARENT', 'HY000', message);
}

export function incompatibleColumns(column: string, parentColumn: string, key: string): SqlError {
  const message = `The types of '${column}' and the referenced '${parentColumn}' do not match, in the foreign key '${key}'`;
  return new SqlError(3780, 'ER_FK_INCOMPATIBLE_COLUMNS', 'HY000', message);
}

export function virtualForeignKey(key: string, column: string): SqlError {
  const message = `The foreign key '${key}' cannot use the virtual column '${column}'`;
  return new SqlError(3733, 'ER_FK_CANNOT_USE_VIRTUAL_COLUMN', 'HY000', message);
}

export function actionOnGeneratedColumn(key: string, column: string): SqlError {
  const message = `The foreign key '${key}' would change the generated column '${column}'`;
  return new SqlError(3104, 'ER_WRONG_FK_OPTION_FOR_GENERATED_COLUMN', 'HY000', message);
}

export function setNullOnNotNull(column: string, key: string): SqlError {
  const message = `The column '${column}' cannot be NOT NULL, since the foreign key '${key}' sets it to NULL`;
  return new SqlError(1830, 'ER_FK_COLUMN_NOT_NULL', 'HY000', message);
}

export function indexNeededByForeignKey(index: string): SqlError {
  const message = `Cannot drop index '${index}': needed in a foreign key constraint`;
  return new SqlError(1553, 'ER_DROP_INDEX_FK', 'HY000', message);
}

export function childColumnDropped(column: string, key: string): SqlError {
  const message = `The column '${column}' cannot be dropped, since it is in the foreign key '${key}'`;
  return new SqlError(1828, 'ER_FK_COLUMN_CANNOT_DROP', 'HY000', message);
}

export function parentColumnDropped(column: string, key: string, child: string): SqlError {
  const message = `The column '${column}' cannot be dropped, since the foreign key '${key}' of '${child}' refers to it`;
  return new SqlError(1829, 'ER_FK_COLUMN_CANNOT_DROP_CHILD', 'HY000', message);
}

export function childColumnChanged(column: string, key: string): SqlError {
  const message = `The column '${column}' cannot be changed so, since it is in the foreign key '${key}'`;
  return new SqlError(1832, 'ER_FK_COLUMN_CANNOT_CHANGE', 'HY000', message);
}

export function parentColumnChanged(column: string, key: string, child: string): SqlError {
  const message = `The column '${column}' cannot be changed so, since the foreign key '${key}' of '${child}' refers to it`;
  return new SqlError(1833, 'ER_FK_COLUMN_CANNOT_CHANGE_CHILD', 'HY000', message);
}

export function parentDropped(parent: string, key: string, child: string): SqlError {
  const message = `The table '${parent}' cannot be dropped, since the foreign key '${key}' of '${child}' refers to it`;
  return new SqlError(3730, 'ER_FK_CANNOT_DROP_PARENT', 'HY000', message);
}

export function parentTruncated(parent: string, key: string, child: string): SqlError {
  const message = `The table '${parent}' cannot be truncated, since the foreign key '${key}' of '${child}' refers to it`;
  return new SqlError(1701, 'ER_TRUNCATE_ILLEGAL_FK', '42000', message);
}

export function engineChangeBreaksForeignKey(table: string): SqlError {
  const message = `The table '${table}' takes part in a foreign key, so its storage engine cannot change`;
  return new SqlError(3776, 'ER_FK_CANNOT_CHANGE_ENGINE', 'HY000', message);
}

export function duplicateCheck(name: string): SqlError {
  const message = `The database already has a check constraint named '${name}'`;
  return new SqlError(3822, 'ER_CHECK_CONSTRAINT_DUP_NAME', 'HY000', message);
}

export function noSuchCheck(name: string): SqlError {
  return new SqlError(3821, 'ER_CHECK_CONSTRAINT_NOT_FOUND', 'HY000', `The table has no check constraint '${name}'`);
}

export function columnCheckUsesOthers(column: string): SqlError {
  const message = `A check that is declared with the column '${column}' cannot use any other`;
  return new SqlError(3813, 'ER_COLUMN_CHECK_CONSTRAINT_REFERENCES_OTHER_COLUMN', 'HY000', message);
}

export function checkNeeds(check: string, column: string): SqlError {
  const message = `The column '${column}' cannot be dropped or renamed, since the check '${check}' uses it`;
  return new SqlError(3959, 'ER_DEPENDENT_BY_CHECK_CONSTRAINT', 'HY000', message);
}

export function checkOnChangedColumn(column: string, check: string, key: string): SqlError {
  const message = `The check '${check}' cannot use the column '${column}', which the foreign key '${key}' changes`;
  return new SqlError(3823, 'ER_CHECK_CONSTRAINT_CLAUSE_USING_FK_REFER_ACTION_COLUMN', 'HY000', message);
}

export function noSuchConstraint(name: string): SqlError {
  return new SqlError(3940, 'ER_CONSTRAINT_NOT_FOUND', 'HY000', `The table has no constraint '${name}'`);
}

export function ambiguousConstraint(name: string): SqlError {
  const message = `The table has constraints of several kinds named '${name}', so say which kind`;
  return new SqlError(3939, 'ER_MULTIPLE_CONSTRAINTS_WITH_SAME_NAME', 'HY000', message);
}

export function onlyChecksAreEnforced(name: string): SqlError {
  const message = `The constraint '${name}' is not a check, so it is always enforced`;
  return new SqlError(3941, 'ER_ALTER_CONSTRAINT_ENFORCEMENT_NOT_SUPPORTED', 'HY000', message);
}

export function checkIsNotCondition(name: string): SqlError {
  const message = `The expression of the check '${name}' is not a condition`;
  return new SqlError(3812, 'ER_NON_BOOLEAN_EXPR_FOR_CHECK_CONSTRAINT', 'HY000', message);
}

export function checkUsesUnknownColumn(name: string, column: string): SqlError {
  const message = `The check '${name}' uses '${column}', which is not a column of the table`;
  return new SqlError(3820, 'ER_CHECK_CONSTRAINT_REFERS_UNKNOWN_COLUMN', 'HY000', message);
}
