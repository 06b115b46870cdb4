/** System variables as mysqld takes them on its command line and in option files. */
import type { Log, VariableValue } from '@handlerton/core';
import { unknownVariable, wrongVariableValue } from '../errors/variables.ts';
import { checkedValue, type OfferedValue } from './checking.ts';
import type { GlobalVariables } from './global-variables.ts';
import type { SystemVariable } from './system-variable.ts';

export type StartUpOptions = Readonly<Record<string, VariableValue | undefined>>;

const SIZE_SUFFIXES = 'KMGTPE';

/**
 * Sets global values, read-only ones included. A name may have dashes for underscores, `skip-` to turn a flag off,
 * and `loose-` to be passed over if no plugin has it. A number may end in K, M or G.
 */
export function applyStartUpOptions(globals: GlobalVariables, options: StartUpOptions, log: Log): void {
  for (const [option, given] of Object.entries(options)) {
    if (given === undefined) continue;
    const spelled = option.toLowerCase().replaceAll('-', '_');
    const name = spelled.replace(/^loose_/, '');
    const [variable, value] = meaningOf(globals, name, given);
    if (variable) {
      const offered = offeredValue(variable, value);
      const current = globals.get(variable.name);
      const checked = checkedValue(variable, offered, current, (warning) => log.warn(warning.message));
      globals.set(variable, checked);
    } else if (name === spelled) {
      throw unknownVariable(option);
    }
  }
}

function meaningOf(
  globals: GlobalVariables,
  name: string,
  value: VariableValue,
): [SystemVariable | undefined, VariableValue] {
  const variable = globals.find(name === 'default_time_zone' ? 'time_zone' : name);
  if (variable) return [variable, value];
  const negated = globals.find(name.replace(/^(skip|disable)_/, ''));
  return [negated?.type === 'boolean' ? negated : undefined, false];
}

function offeredValue(variable: SystemVariable, value: VariableValue): OfferedValue {
  if (typeof value === 'boolean') return value ? 'ON' : 'OFF';
  if (typeof value === 'number') return Number.isInteger(value) ? BigInt(value) : value;
  if (typeof value !== 'string' || variable.type === 'text') return value;
  const [, digits, suffix] = /^(-?\d+)([KMGTPE])?$/.exec(value.toUpperCase()) ?? [];
  if (digits) return BigInt(digits) << BigInt(suffix ? 10 * (SIZE_SUFFIXES.indexOf(suffix) + 1) : 0);
  if (variable.type === 'integer') throw wrongVariableValue(variable.name, value, 'an integer, or a size such as 8M');
  return variable.type === 'float' && /^\d*\.\d+$/.test(value) ? Number(value) : value;
}
