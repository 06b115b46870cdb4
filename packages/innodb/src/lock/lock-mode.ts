/**
 * The mode of a lock on an index record, as bits. With none of the last three it is a next-key lock: the record and
 * the gap before it. The supremum is no record, so a lock on it covers only the gap, and is kept as a next-key lock.
 */
export const SHARED = 0;
export const EXCLUSIVE = 1;
export const GAP = 2;
export const RECORD_ONLY = 4;
/** A wish to insert into the gap. It waits for locks on the gap, and holds up nobody. */
export const INSERT_INTENTION = 8;
/** It is on a part of the plane, and not on a record. */
export const PREDICATE = 16;

export function isNextKey(mode: number): boolean {
  return (mode & ~EXCLUSIVE) === 0;
}

/** Whether a request must wait for another transaction's lock on the same record. */
export function mustWait(request: number, other: number, onSupremum: boolean): boolean {
  if (((request | other) & EXCLUSIVE) === 0 || other & INSERT_INTENTION) return false;
  if (request & INSERT_INTENTION) return (other & RECORD_ONLY) === 0;
  // Gap locks only keep inserts out, so they never wait and are never waited for by others.
  return !onSupremum && ((request | other) & GAP) === 0;
}

/** Whether holding one lock makes a request for another needless. */
export function covers(held: number, request: number): boolean {
  if (held & INSERT_INTENTION || (request & EXCLUSIVE) > (held & EXCLUSIVE)) return false;
  return (held & ~request & (GAP | RECORD_ONLY)) === 0;
}

/** As performance_schema.data_locks shows it. */
export function modeName(mode: number): string {
  const names = [mode & EXCLUSIVE ? 'X' : 'S'];
  if (mode & GAP) names.push('GAP');
  if (mode & RECORD_ONLY) names.push('REC_NOT_GAP');
  if (mode & PREDICATE) names.push('PREDICATE');
  if (mode & INSERT_INTENTION) names.push('INSERT_INTENTION');
  return names.join(',');
}
