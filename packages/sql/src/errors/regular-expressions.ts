/** Errors of the REGEXP functions. */
import { notSupported, SqlError } from '@handlerton/core';
import { excerpt } from './expressions.ts';

/** MySQL's error for each complaint of the engine. */
const PATTERN_ERRORS: readonly (readonly [RegExp, number, string])[] = [
  [/missing closing \)|unexpected \)/, 3691, 'ER_REGEXP_MISMATCHED_PAREN'],
  [/missing closing \]/, 3696, 'ER_REGEXP_MISSING_CLOSE_BRACKET'],
  [/invalid character class range/, 3697, 'ER_REGEXP_INVALID_RANGE'],
  [/invalid repeat count/, 3693, 'ER_REGEXP_MAX_LT_MIN'],
  [/invalid escape|trailing backslash/, 3689, 'ER_REGEXP_BAD_ESCAPE_SEQUENCE'],
];

export function invalidPattern(pattern: string, reason: string): SqlError {
  if (/\(\?<?[=!>]|\\[1-9]|[*+?]\+/.test(pattern)) {
    return notSupported('look-around, back references and possessive matching in regular expressions');
  }
  const [, errno, code] = PATTERN_ERRORS.find(([known]) => known.test(reason)) ?? [0, 3688, 'ER_REGEXP_RULE_SYNTAX'];
  return new SqlError(errno, code, 'HY000', `The regular expression '${excerpt(pattern)}' is wrong: ${reason}`);
}

export function emptyPattern(): SqlError {
  return new SqlError(3685, 'ER_REGEXP_ILLEGAL_ARGUMENT', 'HY000', 'A regular expression cannot be empty');
}

export function outsideSearch(what: string): SqlError {
  return new SqlError(
    3686,
    'ER_REGEXP_INDEX_OUTOFBOUNDS_ERROR',
    'HY000',
    `The regular expression search has no ${what}`,
  );
}
