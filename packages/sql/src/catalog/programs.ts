/** Procedures, functions and triggers as the catalog keeps them. Like a table's schema, each is immutable. */
import type { DataType } from '@handlerton/core';
import { parseProgram, parserOptionsOf } from '../parser/index.ts';
import type {
  CharacteristicsNode,
  ParameterNode,
  ProgramBody,
  RoutineKind,
  TriggerEvent,
  TriggerTiming,
} from '../parser/syntax/index.ts';
import { sqlModesOf } from '../variables/sql-mode.ts';

/** A program's text, and the settings of the connection that made it, which it always runs under. */
export interface ProgramSource {
  readonly name: string;
  readonly body: string;
  /** As `user@host`. */
  readonly definer: string;
  readonly sqlMode: string;
  readonly clientCharset: string;
  readonly connectionCollation: string;
  readonly databaseCollation: string;
  /** In seconds since 1970. */
  readonly createdAt: number;
}

export interface RoutineName {
  readonly kind: RoutineKind;
  readonly database: string;
  /** It ignores case. */
  readonly name: string;
}

export interface RoutineSchema extends ProgramSource, RoutineName, Required<CharacteristicsNode> {
  readonly parameters: readonly ParameterSchema[];
  /** As written, for SHOW CREATE. */
  readonly parametersText: string;
  readonly returns?: DataType;
  readonly alteredAt: number;
}

export interface ParameterSchema extends Omit<ParameterNode, 'type'> {
  readonly type: DataType;
}

/** It is a part of its table's schema, so it is renamed and dropped with the table. */
export interface TriggerSchema extends ProgramSource {
  readonly kind: 'trigger';
  readonly timing: TriggerTiming;
  readonly event: TriggerEvent;
}

export type ProgramSchema = RoutineSchema | TriggerSchema;

const parsed = new WeakMap<ProgramSchema, ProgramBody>();

/** Parsed once, for all connections. */
export function syntaxOf(program: ProgramSchema): ProgramBody {
  let syntax = parsed.get(program);
  if (!syntax) {
    syntax = parseProgram(program.body, program, parserOptionsOf(sqlModesOf(program.sqlMode)));
    parsed.set(program, syntax);
  }
  return syntax;
}

/** Whether one of the triggers may set a column of the new row. */
export function triggersAssign(
  triggers: readonly TriggerSchema[] | undefined,
  event: TriggerEvent,
  column: string,
): boolean {
  const assigns = (trigger: TriggerSchema): boolean =>
    syntaxOf(trigger).slots.some(
      (slot) => slot.kind === 'new' && slot.assigned && slot.name.toLowerCase() === column.toLowerCase(),
    );
  return triggers?.some((trigger) => trigger.event === event && assigns(trigger)) ?? false;
}

/** Tells routines apart within a database. */
export function routineKey({ kind, name }: Omit<RoutineName, 'database'>): string {
  return `${kind}\0${name.toLowerCase()}`;
}
