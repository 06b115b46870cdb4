/** The statements that create, alter, drop and call stored programs, each after the words that tell it apart. */
import { notSupported } from '@handlerton/core';
import { createsProgram } from '../../errors/programs.ts';
import { argumentList } from '../expressions/calls.ts';
import type { Parser } from '../parser.ts';
import type { CharacteristicsNode, ParameterNode, RoutineKind, Statement } from '../syntax/index.ts';
import { programBody, variableType } from './body.ts';

export function createRoutine(parser: Parser, routineKind: RoutineKind, definer: string | undefined): Statement {
  if (parser.program) throw createsProgram();
  const ifNotExists = parser.acceptAll('if', 'not', 'exists');
  const routine = parser.tableName();
  if (parser.at('returns')) throw notSupported('loadable functions');
  const { end } = parser.token;
  const parameters = parser.listInParentheses(() => parameter(parser, routineKind), true);
  const parametersText = parser.textFrom(end).slice(0, -1);
  if (routineKind === 'function') parser.expect('returns');
  return {
    kind: 'create-routine',
    routineKind,
    routine,
    ifNotExists,
    definer,
    parameters,
    parametersText,
    returns: routineKind === 'function' ? variableType(parser) : undefined,
    characteristics: characteristics(parser, true),
    program: programBody(parser, { kind: routineKind, name: routine.name, parameters }),
  };
}

export function alterRoutine(parser: Parser, routineKind: RoutineKind): Statement {
  const routine = parser.tableName();
  return { kind: 'alter-routine', routineKind, routine, characteristics: characteristics(parser, false) };
}

export function dropRoutine(parser: Parser, routineKind: RoutineKind): Statement {
  return { kind: 'drop-routine', routineKind, ifExists: parser.acceptAll('if', 'exists'), routine: parser.tableName() };
}

export function createTrigger(parser: Parser, definer: string | undefined): Statement {
  if (parser.program) throw createsProgram();
  const ifNotExists = parser.acceptAll('if', 'not', 'exists');
  const trigger = parser.tableName();
  const timing = parser.expectPhrase('before', 'after');
  const event = parser.expectPhrase('insert', 'update', 'delete');
  parser.expect('on');
  const table = parser.tableName();
  parser.expect('for', 'each', 'row');
  const side = parser.acceptAny('follows', 'precedes');
  const order = side && { side, other: parser.nameOrString() };
  const program = programBody(parser, { kind: 'trigger', timing, event });
  return { kind: 'create-trigger', trigger, ifNotExists, definer, timing, event, table, order, program };
}

export function dropTrigger(parser: Parser): Statement {
  return { kind: 'drop-trigger', ifExists: parser.acceptAll('if', 'exists'), trigger: parser.tableName() };
}

export function callStatement(parser: Parser): Statement {
  const routine = parser.tableName();
  const args = parser.at('(') ? argumentList(parser) : [];
  // Which of them are OUT is known only when it runs.
  for (const argument of args) if (argument.kind === 'local') parser.program?.mayAssign(argument);
  return { kind: 'call', routine, args };
}

function parameter(parser: Parser, routineKind: RoutineKind): ParameterNode {
  const mode = routineKind === 'procedure' ? parser.acceptAny('in', 'out', 'inout') : undefined;
  return { mode: mode ?? 'in', name: parser.name(), type: variableType(parser) };
}

function characteristics(parser: Parser, isNew: boolean): CharacteristicsNode {
  const all: CharacteristicsNode = {};
  for (let next = characteristic(parser, isNew); next; next = characteristic(parser, isNew)) Object.assign(all, next);
  return all;
}

function characteristic(parser: Parser, isNew: boolean): CharacteristicsNode | undefined {
  if (parser.accept('comment')) return { comment: parser.string() };
  if (parser.acceptAll('language', 'sql')) return {};
  if (parser.acceptAll('sql', 'security')) return { security: parser.expectPhrase('definer', 'invoker') };
  const repeatable = isNew && parser.acceptPhrase('deterministic', 'not deterministic');
  if (repeatable) return { deterministic: repeatable === 'deterministic' };
  const dataAccess = parser.acceptPhrase('contains sql', 'no sql', 'reads sql data', 'modifies sql data');
  return dataAccess && { dataAccess };
}
