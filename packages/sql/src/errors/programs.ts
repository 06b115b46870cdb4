/** What can be wrong with a stored program: in its text, in the statement that defines it, and as it runs. */
import { SqlError } from '@handlerton/core';
import { dotted } from './schema.ts';

type Named = { readonly database: string; readonly name: string };
type Account = { readonly user: string; readonly host: string };

function failure(errno: number, code: string, state: string, message: string): SqlError {
  return new SqlError(errno, `ER_${code}`, state, message);
}

const DECLARED_TWICE = {
  parameter: [1330, 'SP_DUP_PARAM'],
  variable: [1331, 'SP_DUP_VAR'],
  condition: [1332, 'SP_DUP_COND'],
  cursor: [1333, 'SP_DUP_CURS'],
  label: [1309, 'SP_LABEL_REDEFINE'],
} as const;

const UNDECLARED = {
  variable: [1327, 'SP_UNDECLARED_VAR'],
  condition: [1319, 'SP_COND_MISMATCH'],
  cursor: [1324, 'SP_CURSOR_MISMATCH'],
  label: [1308, 'SP_LILABEL_MISMATCH'],
} as const;

export function declaredTwice(what: keyof typeof DECLARED_TWICE, name: string): SqlError {
  const [errno, code] = DECLARED_TWICE[what];
  return failure(errno, code, '42000', `The ${what} '${name}' is declared twice`);
}

export function undeclared(what: keyof typeof UNDECLARED, name: string): SqlError {
  const [errno, code] = UNDECLARED[what];
  return failure(errno, code, '42000', `There is no ${what} '${name}' here`);
}

export function wrongEndLabel(name: string): SqlError {
  return failure(1310, 'SP_LABEL_MISMATCH', '42000', `The end label '${name}' differs from the label at the start`);
}

export function declaredTooLate(what: 'variable' | 'cursor'): SqlError {
  return what === 'cursor'
    ? failure(1338, 'SP_CURSOR_AFTER_HANDLER', '42000', 'Cursors must be declared before handlers')
    : failure(1337, 'SP_VARCOND_AFTER_CURSHNDLR', '42000', 'Variables and conditions must be declared first');
}

export function handledTwice(): SqlError {
  return failure(1413, 'SP_DUP_HANDLER', '42000', 'One block has two handlers for the same condition');
}

export function badSqlState(state: string): SqlError {
  return failure(1407, 'SP_BAD_SQLSTATE', '42000', `Bad SQLSTATE: '${state}'`);
}

export function badErrorNumber(): SqlError {
  return failure(1525, 'WRONG_VALUE', 'HY000', "Incorrect CONDITION value: '0'");
}

export function cursorWithInto(): SqlError {
  return failure(1323, 'SP_BAD_CURSOR_SELECT', '42000', "A cursor's query cannot have INTO");
}

export function returnOutsideFunction(): SqlError {
  return failure(1313, 'SP_BADRETURN', '42000', 'Only a function can RETURN');
}

export function lacksReturn(name: string): SqlError {
  return failure(1320, 'SP_NORETURN', '42000', `The function '${name}' has no RETURN`);
}

export function endedWithoutReturn(name: string): SqlError {
  return failure(1321, 'SP_NORETURNEND', '2F005', `The function '${name}' ended without RETURN`);
}

export function notInPrograms(statement: string): SqlError {
  return failure(1314, 'SP_BADSTATEMENT', '0A000', `${statement} is not allowed in stored programs`);
}

export function createsProgram(): SqlError {
  return failure(1303, 'SP_NO_RECURSIVE_CREATE', '2F003', 'One stored program cannot create another');
}

export function changesRoutine(): SqlError {
  return failure(1357, 'SP_NO_DROP_SP', 'HY000', 'A stored program cannot alter or drop a routine');
}

/** The things that a procedure may do, but not while another statement is under way. */
export type ProcedureOnlyAct = 'return a result set' | 'commit' | 'use PREPARE' | 'use FLUSH' | 'set autocommit';

const ACTS: Readonly<Record<ProcedureOnlyAct, readonly [number, string, string]>> = {
  'return a result set': [1415, 'SP_NO_RETSET', '0A000'],
  commit: [1422, 'COMMIT_NOT_ALLOWED_IN_SF_OR_TRG', 'HY000'],
  'use PREPARE': [1336, 'STMT_NOT_ALLOWED_IN_SF_OR_TRG', '0A000'],
  'use FLUSH': [1336, 'STMT_NOT_ALLOWED_IN_SF_OR_TRG', '0A000'],
  'set autocommit': [1445, 'SP_CANT_SET_AUTOCOMMIT', 'HY000'],
};

export function notWithinStatement(act: ProcedureOnlyAct): SqlError {
  return failure(...ACTS[act], `A function or a trigger cannot ${act}`);
}

export function noSuchTriggerRow(row: string, event: string): SqlError {
  const message = `There is no ${row.toUpperCase()} row in a trigger on ${event.toUpperCase()}`;
  return failure(1363, 'TRG_NO_SUCH_ROW_IN_TRG', 'HY000', message);
}

export function triggerRowReadOnly(row: string): SqlError {
  const message = row === 'old' ? 'A trigger cannot change the OLD row' : 'An AFTER trigger cannot change the NEW row';
  return failure(1362, 'TRG_CANT_CHANGE_ROW', 'HY000', message);
}

export function triggerExists(name: string): SqlError {
  return failure(1359, 'TRG_ALREADY_EXISTS', 'HY000', `The trigger '${name}' already exists`);
}

export function noSuchTrigger(name: string): SqlError {
  return failure(1360, 'TRG_DOES_NOT_EXIST', 'HY000', `The trigger '${name}' does not exist`);
}

export function triggerOnTemporaryTable(table: string): SqlError {
  return failure(1361, 'TRG_ON_VIEW_OR_TEMP_TABLE', 'HY000', `The temporary table '${table}' cannot have triggers`);
}

export function triggerInOtherDatabase(): SqlError {
  return failure(1435, 'TRG_IN_WRONG_SCHEMA', 'HY000', 'A trigger and its table must be in the same database');
}

export function noTriggerToFollow(name: string): SqlError {
  const message = `The table has no trigger '${name}' with the same timing and event`;
  return failure(3011, 'REFERENCED_TRG_DOES_NOT_EXIST', 'HY000', message);
}

export function routineExists(kind: string, name: string): SqlError {
  return failure(1304, 'SP_ALREADY_EXISTS', '42000', `${kind.toUpperCase()} ${name} already exists`);
}

export function noSuchRoutine(kind: string, routine: Named): SqlError {
  return failure(1305, 'SP_DOES_NOT_EXIST', '42000', `${kind.toUpperCase()} ${dotted(routine)} does not exist`);
}

export function badRoutineName(name: string): SqlError {
  return failure(1458, 'SP_WRONG_NAME', '42000', `The name '${name}' is empty or ends in a space`);
}

export function hiddenByBuiltIn(name: string): SqlError {
  const message = `'${name}' is also a built-in function, so this one can be called only with its database's name`;
  return failure(1585, 'NATIVE_FCT_NAME_COLLISION', 'HY000', message);
}

export function routineAccessDenied(privilege: string, { user, host }: Account, routine: Named): SqlError {
  const message = `${privilege.toLowerCase()} command denied to user '${user}'@'${host}' for routine '${dotted(routine)}'`;
  return failure(1370, 'PROCACCESS_DENIED_ERROR', '42000', message);
}

export function wrongRoutineArguments(routine: Named, expected: number, given: number): SqlError {
  const message = `'${dotted(routine)}' takes ${expected} argument${expected === 1 ? '' : 's'}, but was given ${given}`;
  return failure(1318, 'SP_WRONG_NO_OF_ARGS', '42000', message);
}

export function argumentIsNoVariable(routine: Named, place: number): SqlError {
  const message = `Argument ${place} of '${dotted(routine)}' is OUT or INOUT, so it must be a variable`;
  return failure(1414, 'SP_NOT_VAR_ARG', '42000', message);
}

export function recursiveFunction(routine: Named): SqlError {
  return failure(1424, 'SP_NO_RECURSION', 'HY000', `The function '${dotted(routine)}' cannot call itself`);
}

export function recursionTooDeep(routine: Named, most: number): SqlError {
  const message = `'${dotted(routine)}' calls itself more than max_sp_recursion_depth (${most}) allows`;
  return failure(1456, 'SP_RECURSION_LIMIT', 'HY000', message);
}

export function callsTooDeep(most: number): SqlError {
  return failure(1436, 'STACK_OVERRUN_NEED_MORE', 'HY000', `Stored programs call each other more than ${most} deep`);
}

export function tableUsedByCaller(table: string): SqlError {
  const message = `A function or a trigger cannot change '${table}', since the statement that invoked it uses that table`;
  return failure(1442, 'CANT_UPDATE_USED_TABLE_IN_SF_OR_TRG', 'HY000', message);
}

export function noCaseFound(): SqlError {
  return failure(1339, 'SP_CASE_NOT_FOUND', '20000', 'No branch of the CASE statement applies');
}

export function cursorAlreadyOpen(name: string): SqlError {
  return failure(1325, 'SP_CURSOR_ALREADY_OPEN', '24000', `The cursor '${name}' is already open`);
}

export function cursorNotOpen(name: string): SqlError {
  return failure(1326, 'SP_CURSOR_NOT_OPEN', '24000', `The cursor '${name}' is not open`);
}

export function wrongFetchCount(variables: number, columns: number): SqlError {
  const message = `FETCH names ${variables} variables, but the cursor has ${columns} columns`;
  return failure(1328, 'SP_WRONG_NO_OF_FETCH_ARGS', 'HY000', message);
}

export function noMoreRows(): SqlError {
  return failure(1329, 'SP_FETCH_NO_DATA', '02000', 'No data - zero rows fetched, selected, or processed');
}

export function signalNeedsSqlState(): SqlError {
  return failure(1646, 'SIGNAL_BAD_CONDITION_TYPE', 'HY000', 'Only a condition that is a SQLSTATE can be signalled');
}

export function itemSetTwice(item: string): SqlError {
  return failure(1641, 'DUP_SIGNAL_SET', '42000', `${item.toUpperCase()} is set twice`);
}

export function itemTooLong(item: string, truncated: boolean): SqlError {
  return truncated
    ? failure(1647, 'WARN_COND_ITEM_TRUNCATED', 'HY000', `The value of ${item.toUpperCase()} was cut short`)
    : failure(1648, 'COND_ITEM_TOO_LONG', 'HY000', `The value of ${item.toUpperCase()} is too long`);
}

export function resignalOutsideHandler(): SqlError {
  return failure(1645, 'RESIGNAL_WITHOUT_ACTIVE_HANDLER', '0K000', 'RESIGNAL is allowed only while a handler runs');
}

export function stackedOutsideHandler(): SqlError {
  const message = 'GET STACKED DIAGNOSTICS is allowed only while a handler runs';
  return failure(3004, 'GET_STACKED_DA_WITHOUT_ACTIVE_HANDLER', '0Z002', message);
}

export function badConditionNumber(): SqlError {
  return failure(1758, 'DA_INVALID_CONDITION_NUMBER', '35000', 'There is no condition of that number');
}

/** What SIGNAL raises if it sets no number and no text. */
export function unhandledSignal(state: string): SqlError {
  if (state.startsWith('01')) return failure(1642, 'SIGNAL_WARN', state, 'Unhandled user-defined warning condition');
  return state.startsWith('02')
    ? failure(1643, 'SIGNAL_NOT_FOUND', state, 'Unhandled user-defined not found condition')
    : failure(1644, 'SIGNAL_EXCEPTION', state, 'Unhandled user-defined exception condition');
}
