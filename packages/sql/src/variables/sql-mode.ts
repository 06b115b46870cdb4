import { notSupported } from '@handlerton/core';
import { wrongVariableValue } from '../errors/variables.ts';

/** Each mode's bit in the numeric form of `sql_mode`. The text form lists them in this order. */
const MODE_BITS: ReadonlyMap<string, number> = new Map([
  ['REAL_AS_FLOAT', 0],
  ['PIPES_AS_CONCAT', 1],
  ['ANSI_QUOTES', 2],
  ['IGNORE_SPACE', 3],
  ['ONLY_FULL_GROUP_BY', 5],
  ['NO_UNSIGNED_SUBTRACTION', 6],
  ['NO_DIR_IN_CREATE', 7],
  ['ANSI', 18],
  ['NO_AUTO_VALUE_ON_ZERO', 19],
  ['NO_BACKSLASH_ESCAPES', 20],
  ['STRICT_TRANS_TABLES', 21],
  ['STRICT_ALL_TABLES', 22],
  ['NO_ZERO_IN_DATE', 23],
  ['NO_ZERO_DATE', 24],
  ['ALLOW_INVALID_DATES', 25],
  ['ERROR_FOR_DIVISION_BY_ZERO', 26],
  ['TRADITIONAL', 27],
  ['HIGH_NOT_PRECEDENCE', 29],
  ['NO_ENGINE_SUBSTITUTION', 30],
  ['PAD_CHAR_TO_FULL_LENGTH', 31],
  ['TIME_TRUNCATE_FRACTIONAL', 32],
]);

const STRICTNESS = ['NO_ZERO_IN_DATE', 'NO_ZERO_DATE', 'ERROR_FOR_DIVISION_BY_ZERO', 'NO_ENGINE_SUBSTITUTION'];

const COMBINATIONS: ReadonlyMap<string, readonly string[]> = new Map([
  ['ANSI', ['REAL_AS_FLOAT', 'PIPES_AS_CONCAT', 'ANSI_QUOTES', 'IGNORE_SPACE', 'ONLY_FULL_GROUP_BY']],
  ['TRADITIONAL', ['STRICT_TRANS_TABLES', 'STRICT_ALL_TABLES', ...STRICTNESS]],
]);

/** Dumps of MySQL 5.7 and MariaDB set it around each stored program. It asks for what 8.0 always does. */
const ALWAYS_IN_FORCE = 'NO_AUTO_CREATE_USER';
const ALWAYS_IN_FORCE_BIT = 1n << 28n;

export const DEFAULT_SQL_MODE: string = ['ONLY_FULL_GROUP_BY', 'STRICT_TRANS_TABLES', ...STRICTNESS].join(',');

/** A list of modes in upper case and in order, with combinations spelled out. */
export function normalizeSqlMode(list: string): string {
  const modes = new Set<string>();
  for (const given of list.trimEnd().split(',')) {
    const mode = given.toUpperCase();
    if (mode === '' || mode === ALWAYS_IN_FORCE) continue;
    if (!MODE_BITS.has(mode)) throw wrongVariableValue('sql_mode', given);
    if (mode === 'PAD_CHAR_TO_FULL_LENGTH') throw notSupported(`the SQL mode ${mode}`);
    for (const member of [mode, ...(COMBINATIONS.get(mode) ?? [])]) modes.add(member);
  }
  return [...MODE_BITS.keys()].filter((mode) => modes.has(mode)).join(',');
}

export function bitsOfSqlMode(modes: Iterable<string>): number {
  return [...modes].reduce((sum, mode) => sum + 2 ** (MODE_BITS.get(mode) as number), 0);
}

export function sqlModeOfBits(given: bigint): string {
  const bits = given & ~ALWAYS_IN_FORCE_BIT;
  const modes = [...MODE_BITS].filter(([, bit]) => (bits >> BigInt(bit)) & 1n);
  const known = modes.reduce((sum, [, bit]) => sum + (1n << BigInt(bit)), 0n);
  if (known !== bits) throw wrongVariableValue('sql_mode', String(bits));
  return modes.map(([mode]) => mode).join(',');
}

/** Each call of a stored program may switch to its mode and back. */
const recent = new Map<string, ReadonlySet<string>>();
const MOST_RECENT = 64;

/** The modes in a value of `sql_mode`. */
export function sqlModesOf(value: string): ReadonlySet<string> {
  let modes = recent.get(value);
  if (!modes) {
    modes = new Set(value === '' ? [] : value.split(','));
    if (recent.size >= MOST_RECENT) recent.clear();
    recent.set(value, modes);
  }
  return modes;
}
