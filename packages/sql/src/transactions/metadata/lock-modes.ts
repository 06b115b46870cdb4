/**
 * The modes of a metadata lock, and which of them stand in each other's way.
 *
 *                         held by another                 waited for by another
 *     request           IX  S  SR SW SU SRO SNW SNRW X    IX  S  SR SW SU SRO SNW SNRW X
 *     IX                 ·  ✗                        ✗     ·  ✗                        ✗     a scope, such as a database
 *     S                  ✗  ·                        ✗     ·  ·                        ✗
 *     SR                       ·  ·  ·  ·   ·   ✗    ✗           ·  ·  ·  ·   ·   ✗    ✗     a table
 *     SW                       ·  ·  ·  ✗   ✗   ✗    ✗           ·  ·  ·  ·   ✗   ✗    ✗
 *     SU                       ·  ·  ✗  ·   ✗   ✗    ✗           ·  ·  ·  ·   ·   ·    ✗
 *     SRO                      ·  ✗  ·  ·   ·   ✗    ✗           ·  ✗  ·  ·   ·   ✗    ✗
 *     SNW                      ·  ✗  ✗  ·   ✗   ✗    ✗           ·  ·  ·  ·   ·   ·    ·
 *     SNRW                     ✗  ✗  ✗  ✗   ✗   ✗    ✗           ·  ·  ·  ·   ·   ·    ✗
 *     X                  ✗  ✗  ✗  ✗  ✗  ✗   ✗   ✗    ✗     ·  ·  ·  ·  ·  ·   ·   ·    ·     either
 *
 * The right half is why an ALTER that waits holds back every later reader of its table.
 */

export interface LockMode {
  /** As performance_schema.metadata_locks names it. */
  readonly name: string;
  /** Its place in a lock's counts, and its bit in the sets below. */
  readonly index: number;
  readonly blockedByHeld: number;
  readonly blockedByWaiting: number;
  /** Taken by ordinary reads and writes. */
  readonly routine: boolean;
}

const [IX, S, SR, SW, SU, SRO, SNW, SNRW, X] = [1, 2, 4, 8, 16, 32, 64, 128, 256] as const;

export const MODE_COUNT = 9;

/** Something within the scope will be changed. */
export const INTENTION_EXCLUSIVE: LockMode = mode('INTENTION_EXCLUSIVE', IX, S | X, S | X);
/** Nothing within the scope may be changed. */
export const SHARED: LockMode = mode('SHARED', S, IX | X, X);
/** The table's rows are read. */
export const SHARED_READ: LockMode = mode('SHARED_READ', SR, SNRW | X, SNRW | X);
/** The table's rows are changed. */
export const SHARED_WRITE: LockMode = mode('SHARED_WRITE', SW, SRO | SNW | SNRW | X, SNW | SNRW | X);
/** An ALTER TABLE is under way, and no other DDL may be. */
export const SHARED_UPGRADABLE: LockMode = mode('SHARED_UPGRADABLE', SU, SU | SNW | SNRW | X, X);
/** An ALTER TABLE copies the rows. */
export const SHARED_NO_WRITE: LockMode = mode('SHARED_NO_WRITE', SNW, SW | SU | SNW | SNRW | X, 0);
/** LOCK TABLES ... READ. */
export const SHARED_READ_ONLY: LockMode = mode('SHARED_READ_ONLY', SRO, SW | SNRW | X, SW | SNRW | X);
/** LOCK TABLES ... WRITE. */
export const SHARED_NO_READ_WRITE: LockMode = mode(
  'SHARED_NO_READ_WRITE',
  SNRW,
  SR | SW | SU | SRO | SNW | SNRW | X,
  X,
);
/** The definition is changed. */
export const EXCLUSIVE: LockMode = mode('EXCLUSIVE', X, IX | S | SR | SW | SU | SRO | SNW | SNRW | X, 0);

/** The set of modes in which a table's rows or its definition may be changed. */
export const WRITING_MODES: number = SW | SNRW | X;

/** Whether `held` already keeps out everything that `wanted` would. */
export function covers(held: LockMode, wanted: LockMode): boolean {
  return (wanted.blockedByHeld & ~held.blockedByHeld) === 0;
}

export function isAmong(mode: LockMode, set: number): boolean {
  return (set & (1 << mode.index)) !== 0;
}

function mode(name: string, bit: number, blockedByHeld: number, blockedByWaiting: number): LockMode {
  return { name, index: Math.log2(bit), blockedByHeld, blockedByWaiting, routine: (bit & (IX | SR | SW)) !== 0 };
}
