import type { VariableValue } from '@handlerton/core';
import { wrongVariableValue } from '../errors/variables.ts';

const DEFAULTS = {
  index_merge: true,
  index_merge_union: true,
  index_merge_sort_union: true,
  index_merge_intersection: true,
  engine_condition_pushdown: true,
  index_condition_pushdown: true,
  mrr: true,
  mrr_cost_based: true,
  block_nested_loop: true,
  batched_key_access: false,
  materialization: true,
  semijoin: true,
  loosescan: true,
  firstmatch: true,
  duplicateweedout: true,
  subquery_materialization_cost_based: true,
  use_index_extensions: true,
  condition_fanout_filter: true,
  derived_merge: true,
  use_invisible_indexes: false,
  skip_scan: true,
  hash_join: true,
  subquery_to_derived: false,
  prefer_ordering_index: true,
  hypergraph_optimizer: false,
  derived_condition_pushdown: true,
} as const;

export type OptimizerFlag = keyof typeof DEFAULTS;

const FLAGS = Object.keys(DEFAULTS) as OptimizerFlag[];

export const DEFAULT_OPTIMIZER_SWITCH: string = spelledOut((flag) => DEFAULTS[flag]);

/** Whether a flag is on in a value of `optimizer_switch`. */
export function isSwitchedOn(value: VariableValue, flag: OptimizerFlag): boolean {
  return `,${value}`.includes(`,${flag}=on`);
}

/** Applies a list such as `mrr=off,semijoin=default`. Flags that it leaves out keep their state, unless it has `default`. */
export function normalizeOptimizerSwitch(list: string, current: VariableValue): string {
  const commands = list === '' ? [] : list.toLowerCase().split(',');
  const changes = new Map<OptimizerFlag, boolean>();
  for (const command of commands) {
    if (command === 'default') continue;
    const [, name, state] = /^(\w+)=(on|off|default)$/.exec(command) ?? [];
    const flag = FLAGS.find((known) => known === name);
    if (!flag || changes.has(flag)) throw wrongVariableValue('optimizer_switch', command);
    changes.set(flag, state === 'default' ? DEFAULTS[flag] : state === 'on');
  }
  const base = commands.includes('default') ? DEFAULT_OPTIMIZER_SWITCH : current;
  return spelledOut((flag) => changes.get(flag) ?? isSwitchedOn(base, flag));
}

function spelledOut(isOn: (flag: OptimizerFlag) => boolean): string {
  return FLAGS.map((flag) => `${flag}=${isOn(flag) ? 'on' : 'off'}`).join(',');
}
