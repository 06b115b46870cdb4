import type { Task } from '@handlerton/core';
import { type ForeignKey, placeOf } from '../../../catalog/schema.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import { checkConstraintNames } from '../definition/complete-table.ts';
import type { Redefinition } from '../new-storage.ts';
import type { AlterLocks } from './alter-locks.ts';
import type { Method, MethodRequest } from './method.ts';

export interface AlterPlan extends MethodRequest {
  readonly method: Method;
  readonly locks: AlterLocks;
  /** The tables whose foreign keys follow a new name. */
  readonly children: readonly Redefinition[];
}

/** The last step before the commit: waits until nobody uses a table whose definition or whose children change. */
export function* claimDefinitions(
  { alteration, addedKeys, children, locks }: AlterPlan,
  session: ServerSession,
): Task<void> {
  const { before, after } = alteration;
  const isDropped = ({ name }: ForeignKey): boolean => placeOf(after.foreignKeys, name) < 0;
  const parents = [...addedKeys, ...before.foreignKeys.filter(isDropped)].map(({ parent }) => parent);
  yield* locks.stopAll([...parents, ...children.map((child) => child.before)]);
  // Another table may have taken a name in the meantime.
  checkConstraintNames([after], [before], session);
}
