import type { Table } from '@handlerton/core';

/** The table as one with a capability, if it has the method that marks it. */
export function withCapability<C extends Table>(table: Table | undefined, method: keyof C): C | undefined {
  return table && typeof (table as C)[method] === 'function' ? (table as C) : undefined;
}
