import type { Integer } from '../values/integer.ts';

/** The value of a system variable. */
export type VariableValue = boolean | Integer | string | null;

/**
 * A system variable. It can be given when the database is opened, or as a flag of the command.
 *
 * @example
 * { name: 'innodb_lock_wait_timeout', scope: 'both', type: 'integer', default: 50, min: 1, max: 2 ** 30, description: '…' }
 */
export type VariableDefinition = {
  /** In lower case. */
  readonly name: string;
  /** One sentence for the reference. */
  readonly description: string;
  /** With `both`, each connection starts with its own copy of the global value. */
  readonly scope: 'global' | 'session' | 'both';
  /** SET cannot change it. */
  readonly readOnly?: boolean;
} & (
  | { readonly type: 'boolean'; readonly default: boolean }
  | { readonly type: 'integer'; readonly default: Integer; readonly min: Integer; readonly max: Integer }
  | { readonly type: 'float'; readonly default: number; readonly min: number; readonly max: number }
  | { readonly type: 'enum'; readonly default: string; readonly choices: readonly string[] }
  | { readonly type: 'text'; readonly default: string | null }
);

/** The global values of the system variables. */
export interface Settings {
  get(name: string): VariableValue;
  /** Calls `listener` after each SET GLOBAL of the variable. */
  watch(name: string, listener: (value: VariableValue) => void): void;
}
