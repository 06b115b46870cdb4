/**
 * Stored programs. The parser resolves a program's own names, since they decide how its text reads: a variable becomes
 * the number of a slot, a cursor that of a cursor, and a label that of a block or a loop.
 */
import type { ProcedureOnlyAct } from '../../errors/programs.ts';
import type { TypeNode } from './literal.ts';
import type { ExpressionNode, LocalNode, QueryNode, TableName, VariableNode } from './query.ts';
import type { ShowFilterNode } from './show.ts';

export type RoutineKind = 'procedure' | 'function';
export type TriggerTiming = 'before' | 'after';
export type TriggerEvent = 'insert' | 'update' | 'delete';

/** What a body has to know of the definition around it. */
export type ProgramHead =
  | { readonly kind: RoutineKind; readonly name: string; readonly parameters: readonly { readonly name: string }[] }
  | { readonly kind: 'trigger'; readonly timing: TriggerTiming; readonly event: TriggerEvent };

/** `S` is any statement. It is a parameter because some statements hold a program. */
export interface ProgramNode<S> {
  readonly body: StepNode<S>;
  /** The parameters come first. */
  readonly slots: readonly SlotNode[];
  /** The first thing that it does which a function or a trigger must not. */
  readonly forbidden?: ProcedureOnlyAct;
  readonly text: string;
}

export type SlotNode =
  | { readonly kind: 'parameter'; readonly name: string }
  | { readonly kind: 'variable'; readonly name: string; readonly type: TypeNode }
  /** A column of a trigger's row. `assigned` says that the trigger may set it. */
  | { readonly kind: 'old' | 'new'; readonly name: string; readonly assigned?: boolean };

export type StepNode<S> =
  | BlockNode<S>
  | LoopNode<S>
  | ChoiceNode<S>
  | { readonly kind: 'sequence'; readonly steps: readonly StepNode<S>[] }
  | { readonly kind: 'leave' | 'iterate'; readonly label: number }
  | { readonly kind: 'return'; readonly value: ExpressionNode }
  | { readonly kind: 'assign'; readonly target: VariableNode; readonly value: ExpressionNode }
  | { readonly kind: 'select-into'; readonly query: QueryNode; readonly targets: readonly VariableNode[] }
  | { readonly kind: 'open'; readonly cursor: CursorNode }
  | { readonly kind: 'close'; readonly cursor: CursorNode }
  | { readonly kind: 'fetch'; readonly cursor: CursorNode; readonly targets: readonly LocalNode[] }
  | { readonly kind: 'statement'; readonly statement: S; readonly text: string };

export interface BlockNode<S> {
  readonly kind: 'block';
  readonly label: number;
  /** Gives its variables their first values. Its own handlers do not cover that. */
  readonly declarations: readonly StepNode<S>[];
  readonly cursors: readonly CursorNode[];
  readonly handlers: readonly HandlerNode<S>[];
  readonly steps: readonly StepNode<S>[];
}

export interface LoopNode<S> {
  readonly kind: 'loop';
  readonly label: number;
  readonly while?: ExpressionNode;
  readonly until?: ExpressionNode;
  readonly steps: readonly StepNode<S>[];
}

/** IF or CASE. With a `selector`, which gives the number of a branch, there are no `conditions`. */
export interface ChoiceNode<S> {
  readonly kind: 'choice';
  readonly selector?: ExpressionNode;
  readonly conditions: readonly ExpressionNode[];
  readonly branches: readonly (readonly StepNode<S>[])[];
  /** Undefined for a CASE that must find a branch. */
  readonly otherwise?: readonly StepNode<S>[];
}

export interface CursorNode {
  readonly name: string;
  readonly query: QueryNode;
}

export interface HandlerNode<S> {
  readonly action: 'continue' | 'exit';
  readonly conditions: readonly ConditionNode[];
  readonly body: StepNode<S>;
}

export type ConditionNode =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'state'; readonly value: string }
  | { readonly kind: 'class'; readonly value: 'sqlwarning' | 'not found' | 'sqlexception' };

/** Only those that were written are present. */
export interface CharacteristicsNode {
  readonly comment?: string;
  readonly deterministic?: boolean;
  readonly dataAccess?: 'contains sql' | 'no sql' | 'reads sql data' | 'modifies sql data';
  readonly security?: 'definer' | 'invoker';
}

export interface ParameterNode {
  readonly mode: 'in' | 'out' | 'inout';
  readonly name: string;
  readonly type: TypeNode;
}

export interface CreateRoutineStatement<S> {
  readonly kind: 'create-routine';
  readonly routineKind: RoutineKind;
  readonly routine: TableName;
  readonly ifNotExists: boolean;
  readonly definer?: string;
  readonly parameters: readonly ParameterNode[];
  /** What stands between the parentheses. */
  readonly parametersText: string;
  readonly returns?: TypeNode;
  readonly characteristics: CharacteristicsNode;
  readonly program: ProgramNode<S>;
}

export interface CreateTriggerStatement<S> {
  readonly kind: 'create-trigger';
  readonly trigger: TableName;
  readonly ifNotExists: boolean;
  readonly definer?: string;
  readonly timing: TriggerTiming;
  readonly event: TriggerEvent;
  readonly table: TableName;
  readonly order?: { readonly side: 'follows' | 'precedes'; readonly other: string };
  readonly program: ProgramNode<S>;
}

interface AboutRoutine<Kind> {
  readonly kind: Kind;
  readonly routineKind: RoutineKind;
  readonly routine: TableName;
}

export type ChangeProgramStatement =
  | (AboutRoutine<'alter-routine'> & { readonly characteristics: CharacteristicsNode })
  | (AboutRoutine<'drop-routine'> & { readonly ifExists: boolean })
  | { readonly kind: 'drop-trigger'; readonly trigger: TableName; readonly ifExists: boolean };

export type ShowProgramStatement =
  | AboutRoutine<'show-create-routine'>
  | { readonly kind: 'show-routine-status'; readonly routineKind: RoutineKind; readonly filter?: ShowFilterNode }
  | { readonly kind: 'show-create-trigger'; readonly trigger: TableName }
  | { readonly kind: 'show-triggers'; readonly database?: string; readonly filter?: ShowFilterNode }
  | { readonly kind: 'show-events'; readonly database?: string; readonly filter?: ShowFilterNode };

/** The statements that reach the variables and handlers of the program that they stand in, if they stand in one. */
export type ProgramStatement = CallStatement | SignalStatement | GetDiagnosticsStatement;

export interface CallStatement {
  readonly kind: 'call';
  readonly routine: TableName;
  readonly args: readonly ExpressionNode[];
}

export interface SignalStatement {
  readonly kind: 'signal';
  readonly resignal: boolean;
  readonly state?: string;
  /** The names are in lower case, here and in GET DIAGNOSTICS. */
  readonly items: readonly { readonly item: string; readonly value: ExpressionNode }[];
}

export interface GetDiagnosticsStatement {
  readonly kind: 'get-diagnostics';
  readonly stacked: boolean;
  /** The number of the condition that is asked about. Without one, the statement is. */
  readonly condition?: ExpressionNode;
  readonly items: readonly { readonly item: string; readonly target: VariableNode }[];
}
