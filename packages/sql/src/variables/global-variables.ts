import type { Settings, VariableValue } from '@handlerton/core';
import { unknownVariable } from '../errors/variables.ts';
import type { SystemVariable } from './system-variable.ts';

type Listener = (value: VariableValue) => void;

/** The system variables of one database: what there are, and their global values. */
export class GlobalVariables implements Settings {
  /** Rises with each change that could outdate a cached plan. */
  version = 0;
  /** By name, and by each alias. */
  readonly #variables = new Map<string, SystemVariable>();
  readonly #values = new Map<string, VariableValue>();
  readonly #listeners = new Map<string, Listener[]>();

  /** Adds variables, with their default values. One that has the name of an earlier one replaces it. */
  declare(variables: readonly SystemVariable[]): void {
    for (const variable of variables) {
      this.#register(variable);
      this.#values.set(variable.name, variable.default);
    }
  }

  /**
   * Gives a text variable the check and the default that only a higher layer can know, such as the names of the
   * engines. A value from start-up is checked now.
   */
  refine(name: string, normalize: (text: string) => string, defaultValue: string): void {
    this.#register({ ...this.named(name), type: 'text', default: defaultValue, normalize });
    this.#values.set(name, normalize(String(this.get(name) ?? defaultValue)));
  }

  /** Every name and alias with its variable, in order of name. */
  all(): [name: string, variable: SystemVariable][] {
    return [...this.#variables].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  find(name: string): SystemVariable | undefined {
    return this.#variables.get(name.toLowerCase());
  }

  named(name: string): SystemVariable {
    const variable = this.find(name);
    if (!variable) throw unknownVariable(name);
    return variable;
  }

  get(name: string): VariableValue {
    const value = this.#values.get(name);
    return value === undefined ? this.get(this.named(name).name) : value;
  }

  /** Stores a value that has been checked. */
  set(variable: SystemVariable, value: VariableValue): void {
    this.#values.set(variable.name, value);
    if (variable.implies) this.#values.set(...variable.implies(String(value)));
    if (!variable.keepsPlans) this.version++;
    for (const listener of this.#listeners.get(variable.name) ?? []) listener(value);
  }

  watch(name: string, listener: Listener): void {
    const key = this.named(name).name;
    this.#listeners.set(key, [...(this.#listeners.get(key) ?? []), listener]);
  }

  /** The values that a new session starts with. */
  sessionValues(): Map<string, VariableValue> {
    const values = new Map<string, VariableValue>();
    for (const { name, scope } of this.#variables.values()) if (scope !== 'global') values.set(name, this.get(name));
    return values;
  }

  #register(variable: SystemVariable): void {
    for (const name of [variable.name, ...(variable.aliases ?? [])]) this.#variables.set(name, variable);
  }
}
