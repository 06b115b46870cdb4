/** What the server knows of a system variable, and the words that the tables in `families/` are written in. */
import type { Integer, VariableDefinition, VariableValue } from '@handlerton/core';

export type VariableScope = 'global' | 'session';

export type SystemVariable = VariableDefinition & Traits;

interface Traits {
  /** Older names that mean the same variable. */
  readonly aliases?: readonly string[];
  /**
   * `none`: it can be set and read, and changes nothing. `default only`: the server behaves as its default says, and
   * refuses any other value.
   */
  readonly effect?: 'none' | 'default only';
  /** Nothing reads it while a statement is bound, so a change leaves the cached plans valid. */
  readonly keepsPlans?: boolean;
  /** A session copies the global value, and cannot change its copy. */
  readonly sessionReadOnly?: boolean;
  /** A text variable that takes NULL. */
  readonly nullable?: boolean;
  /** Checks the text of a new value, and gives it in the form that is kept. */
  normalize?(text: string, current: VariableValue): string;
  /** The text that a number stands for. */
  fromNumber?(number: bigint): string;
  /** Another variable that is set along with it. */
  implies?(value: string): readonly [name: string, value: string];
}

type Scope = VariableDefinition['scope'];
type Range = readonly [min: Integer, max: Integer];

export const MAX_UINT32: number = 2 ** 32 - 1;
export const MAX_UINT64: bigint = 2n ** 64n - 1n;
export const KIB = 1024;
export const MIB: number = 1024 * KIB;
export const GIB: number = 1024 * MIB;
export const YEAR_SECONDS: number = 365 * 24 * 3600;

export function flag(name: string, scope: Scope, value: boolean, description: string): SystemVariable {
  return { name, scope, description, type: 'boolean', default: value };
}

export function integer(name: string, scope: Scope, value: Integer, range: Range, description: string): SystemVariable {
  return { name, scope, description, type: 'integer', default: value, min: range[0], max: range[1] };
}

export function float(name: string, scope: Scope, value: number, max: number, description: string): SystemVariable {
  return { name, scope, description, type: 'float', default: value, min: 0, max };
}

/** The choices are in MySQL's order, since a number picks one by its place. */
export function choice(
  name: string,
  scope: Scope,
  value: string,
  choices: readonly string[],
  description: string,
): SystemVariable {
  return { name, scope, description, type: 'enum', default: value, choices };
}

export function text(name: string, scope: Scope, value: string | null, description: string): SystemVariable {
  return { name, scope, description, type: 'text', default: value };
}

/** The variables, with some traits added to each. */
export function having(traits: Traits & { readOnly?: boolean }, ...variables: SystemVariable[]): SystemVariable[] {
  return variables.map((variable) => ({ ...variable, ...traits }));
}

/** A value as SHOW VARIABLES gives it. */
export function shownValue(variable: SystemVariable, value: VariableValue): string {
  if (typeof value === 'boolean') return value ? 'ON' : 'OFF';
  return variable.type === 'float' ? Number(value).toFixed(6) : String(value ?? '');
}
