import type { Expression } from '../../expressions/expression.ts';
import { call } from '../../expressions/nodes.ts';
import type { Binding } from '../binding.ts';

const SYSTEM_CONSTANT = 3;

/** Read when the statement runs, since not every change of a variable discards the connection's plans. */
export function systemVariable(name: string, scope: 'global' | 'session' | undefined, binding: Binding): Expression {
  const { variables } = binding.environment;
  const { type } = variables.read(name, scope);
  const traits = { changes: 'statement', nullable: true, coercibility: SYSTEM_CONSTANT } as const;
  return call(`@@${scope}.${name}`, type, [], () => variables.read(name, scope).value, traits);
}
