/** What the errors of mysql2 mean. */
import { SqlError } from '@handlerton/core';
import { remoteLost, remoteRefused } from '../errors.ts';

/** An error that the remote sent has a `sqlState`. One of the network or the protocol has none. */
export type Failure = Error & { readonly errno?: number; readonly code?: string; readonly sqlState?: string };

export const DUPLICATE = 1062;
export const DEADLOCK = 1213;

/** A Galera node outside the quorum, a shutdown, a killed connection, an idle one that was ended. */
const NODE_GONE = [1047, 1053, 1927, 4031];
/** A lock that was not had in time, or at once, and a broken CHECK. */
const OF_THE_DATA = [1205, 3572, 3819];
/** The classes of bad values, broken constraints, deadlocks and SIGNAL. */
const STATES_OF_THE_DATA = /^(22|23|40|45)/;

/** The connection is of no more use, and another host might do better. */
export function isGone(failure: Failure): boolean {
  return !(failure instanceof SqlError) && (!failure.sqlState || NODE_GONE.includes(failure.errno ?? 0));
}

/** What a client would handle just the same on a local table keeps its number. */
export function asSqlError(failure: Failure, host: string): SqlError {
  if (failure instanceof SqlError) return failure;
  if (isGone(failure)) return remoteLost(host, failure);
  const { errno = 0, code = 'ER_UNKNOWN_ERROR', sqlState = '', message } = failure;
  const isKept = OF_THE_DATA.includes(errno) || STATES_OF_THE_DATA.test(sqlState);
  return isKept ? new SqlError(errno, code, sqlState, message) : remoteRefused(host, errno, failure);
}
