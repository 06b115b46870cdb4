/** What can be wrong with the names and the shape of a query, and what can go wrong while it runs. */
import { SqlError } from '@handlerton/core';

export function ambiguousColumn(name: string, clause: string): SqlError {
  return new SqlError(1052, 'ER_NON_UNIQ_ERROR', '23000', `Column '${name}' in ${clause} is ambiguous`);
}

export function starWithoutTables(): SqlError {
  return new SqlError(1096, 'ER_NO_TABLES_USED', 'HY000', 'SELECT * needs a table to select from');
}

export function tooManyTables(most: number): SqlError {
  return new SqlError(1116, 'ER_TOO_MANY_TABLES', 'HY000', `A join can have at most ${most} tables`);
}

export function temporaryTableTwice(name: string): SqlError {
  return new SqlError(
    1137,
    'ER_CANT_REOPEN_TABLE',
    'HY000',
    `A statement can name the temporary table '${name}' only once`,
  );
}

export function unknownIndexInHint(index: string, table: string): SqlError {
  return new SqlError(1176, 'ER_KEY_DOES_NOT_EXITS', '42000', `Key '${index}' doesn't exist in table '${table}'`);
}

export function misplacedAggregate(clause: string): SqlError {
  return new SqlError(
    1111,
    'ER_INVALID_GROUP_FUNC_USE',
    'HY000',
    `An aggregate function cannot be used here, in the ${clause}`,
  );
}

export function groupedByAggregate(name: string): SqlError {
  return new SqlError(1056, 'ER_WRONG_GROUP_FIELD', '42000', `Cannot group by '${name}', which is an aggregate`);
}

export function notGrouped(column: string, clause: string, hasKeys: boolean): SqlError {
  const rule = 'sql_mode has ONLY_FULL_GROUP_BY';
  if (!hasKeys) {
    const message = `The ${clause} has the column '${column}' beside an aggregate, with no GROUP BY, and ${rule}`;
    return new SqlError(1140, 'ER_MIX_OF_GROUP_FUNC_AND_FIELDS', '42000', message);
  }
  const message = `The ${clause} has the column '${column}', which GROUP BY does not determine, and ${rule}`;
  return new SqlError(1055, 'ER_WRONG_FIELD_WITH_GROUP', '42000', message);
}

export function notAGroupingKey(argument: number): SqlError {
  const message = `Argument ${argument} of GROUPING is not in GROUP BY`;
  return new SqlError(3602, 'ER_FIELD_IN_GROUPING_NOT_GROUP_BY', 'HY000', message);
}

export function orderNotSelected(column: string): SqlError {
  const message = `With DISTINCT, ORDER BY can use only what is selected, and '${column}' is not`;
  return new SqlError(3065, 'ER_FIELD_IN_ORDER_NOT_SELECT', 'HY000', message);
}

export function aggregateOnlyInOrder(): SqlError {
  const message = 'ORDER BY has an aggregate function, but the query has no grouping';
  return new SqlError(3029, 'ER_AGGREGATE_ORDER_NON_AGG_QUERY', 'HY000', message);
}

export function tableInOuterOrder(table: string): SqlError {
  const message = `The ORDER BY of a set operation cannot name '${table}', a table of one of its parts`;
  return new SqlError(1250, 'ER_TABLENAME_NOT_ALLOWED_HERE', '42000', message);
}

export function unequalColumnCounts(): SqlError {
  const message = 'The parts of a set operation have different numbers of columns';
  return new SqlError(1222, 'ER_WRONG_NUMBER_OF_COLUMNS_IN_SELECT', '21000', message);
}

export function wrongIntoCount(variables: number, columns: number): SqlError {
  const message = `INTO names ${variables} variable(s) for ${columns} column(s)`;
  return new SqlError(1222, 'ER_WRONG_NUMBER_OF_COLUMNS_IN_SELECT', '21000', message);
}

export function wrongColumnList(table: string): SqlError {
  const message = `The list of column names of '${table}' is not as long as its select list`;
  return new SqlError(1353, 'ER_VIEW_WRONG_LIST', 'HY000', message);
}

export function wrongOperandWidth(columns: number): SqlError {
  return new SqlError(1241, 'ER_OPERAND_COLUMNS', '21000', `An operand must have ${columns} column(s) here`);
}

export function subqueryReturnsRows(): SqlError {
  return new SqlError(1242, 'ER_SUBQUERY_NO_1_ROW', '21000', 'Subquery returns more than 1 row');
}

export function tooManyRowsForInto(): SqlError {
  return new SqlError(1172, 'ER_TOO_MANY_ROWS', '42000', 'SELECT ... INTO found more than one row');
}

export function noRowsForInto(): SqlError {
  return new SqlError(1329, 'ER_SP_FETCH_NO_DATA', '02000', 'SELECT ... INTO found no row');
}

export function badLimit(): SqlError {
  return new SqlError(1210, 'ER_WRONG_ARGUMENTS', 'HY000', 'A parameter of LIMIT must be a whole number, zero or more');
}

export function unknownLockTarget(table: string): SqlError {
  return new SqlError(
    3568,
    'ER_UNRESOLVED_TABLE_LOCK',
    'HY000',
    `The locking clause names '${table}', which is not in FROM`,
  );
}

export function lockedTwice(table: string): SqlError {
  return new SqlError(3569, 'ER_DUPLICATE_TABLE_LOCK', 'HY000', `Two locking clauses apply to '${table}'`);
}

export function brokenView(view: string, cause: SqlError): SqlError {
  return new SqlError(1356, 'ER_VIEW_INVALID', 'HY000', `The view '${view}' cannot be used: ${cause.message}`, {
    cause,
  });
}

export function recursiveView(view: string): SqlError {
  return new SqlError(1462, 'ER_VIEW_RECURSIVE', 'HY000', `The view '${view}' refers to itself`);
}

export function recursionWithoutUnion(name: string): SqlError {
  return new SqlError(3573, 'ER_CTE_RECURSIVE_REQUIRES_UNION', 'HY000', `The recursive table '${name}' needs a UNION`);
}

export function recursionWithoutAnchor(name: string): SqlError {
  const message = `The recursive table '${name}' must start with the parts that do not refer to it`;
  return new SqlError(3574, 'ER_CTE_RECURSIVE_REQUIRES_NONRECURSIVE_FIRST', 'HY000', message);
}

export function recursionWithAggregate(name: string): SqlError {
  const message = `The recursive part of '${name}' cannot have aggregates or window functions`;
  return new SqlError(3575, 'ER_CTE_RECURSIVE_FORBIDS_AGGREGATION', 'HY000', message);
}

export function recursionInOuterJoin(name: string): SqlError {
  const message = `The recursive part of '${name}' cannot have it on the inner side of an outer join`;
  return new SqlError(3576, 'ER_CTE_RECURSIVE_FORBIDDEN_JOIN_ORDER', 'HY000', message);
}

export function recursionNotLinear(name: string): SqlError {
  const message = `A recursive part of '${name}' must name it once, and not in a subquery`;
  return new SqlError(3577, 'ER_CTE_RECURSIVE_REQUIRES_SINGLE_REFERENCE', 'HY000', message);
}

export function recursionTooDeep(depth: number): SqlError {
  const message = `A recursive query was stopped after ${depth} rounds; cte_max_recursion_depth sets the limit`;
  return new SqlError(3636, 'ER_CTE_MAX_RECURSION_DEPTH', 'HY000', message);
}

export function hintNotUsed(name: string): SqlError {
  return new SqlError(
    1064,
    'ER_PARSE_ERROR',
    '42000',
    `The optimizer hint ${name.toUpperCase()} is not one that has an effect`,
  );
}

export function unknownNameInHint(name: string, hint: string): SqlError {
  return new SqlError(
    3128,
    'ER_UNRESOLVED_HINT_NAME',
    'HY000',
    `Unresolved name \`${name}\` for ${hint.toUpperCase()} hint`,
  );
}

export function unionOfCollations(column: string): SqlError {
  const message = `Illegal mix of collations for operation 'UNION', in the column '${column}'`;
  return new SqlError(1271, 'ER_CANT_AGGREGATE_NCOLLATIONS', 'HY000', message);
}
