/**
 * Finds the shape of a statement, which is its text less its literals, in one pass and without tokens. Every text query
 * comes through here, and one of a known shape is never parsed.
 *
 * It is safe to miss a literal, which then stays in the key. It is also safe to find one where the parser does not,
 * because a plan depends on the value of each literal that the binder has not claimed.
 */
import { Decimal, type Value } from '@handlerton/core';
import { SAFE_DIGITS } from './expressions/literals.ts';
import type { ParserOptions } from './options.ts';
import {
  AT,
  BACKTICK,
  DOT,
  DOUBLE_QUOTE,
  endOfDigits,
  endOfLine,
  isDigit,
  isNamePart,
  QUESTION_MARK,
  SINGLE_QUOTE,
  SLASH,
  STAR,
  startsLineComment,
  ZERO,
} from './tokens/characters.ts';
import { endOfQuoted, hasRawBytes, unquoted } from './tokens/quoted-text.ts';

/** A longer text is mostly a bulk INSERT, which would cost more to keep than to plan. */
export const LONGEST_SHAPED_TEXT = 8192;

export interface Shape {
  /** Equal for two statements that differ only in the values of literals, and not in their types. */
  readonly key: string;
  readonly values: readonly Value[];
  /** Where each literal is in the text. */
  readonly starts: readonly number[];
}

/** Undefined for a text that only the parser can judge. */
export function shapeOf(sql: string, options: ParserOptions): Shape | undefined {
  const values: Value[] = [];
  const starts: number[] = [];
  let key = '';
  let copied = 0;
  for (let at = 0; at < sql.length; ) {
    const start = at;
    const code = sql.charCodeAt(at++);
    let mark: string;
    if (isNamePart(code) || code === AT || code === DOT) {
      at = endOfRun(sql, at);
      const digits = at - start;
      if (!isDigit(code) || digits > SAFE_DIGITS) continue;
      const point = endOfDigits(sql, start);
      if (code === ZERO && point > start + 1) continue;
      if (point === at) {
        values.push(valueOfDigits(sql, start, at));
        mark = '?I';
      } else if (sql.charCodeAt(point) === DOT && endOfDigits(sql, point + 1) === at) {
        values.push(new Decimal(valueOfDigits(sql, start, at), at - point - 1));
        mark = `?${point - start}.${at - point - 1};`;
      } else continue;
    } else if (code === SINGLE_QUOTE || code === DOUBLE_QUOTE || code === BACKTICK) {
      const isString = code === SINGLE_QUOTE || (code === DOUBLE_QUOTE && !options.ansiQuotes);
      const backslashes = isString && !options.noBackslashEscapes;
      at = endOfQuoted(sql, start, backslashes);
      if (at < 0) return undefined;
      if (!isString) continue;
      const value = unquoted(sql, start, at, backslashes);
      if (hasRawBytes(value)) return undefined;
      values.push(value);
      mark = code === SINGLE_QUOTE ? '?S' : '?Q';
    } else {
      if (code === QUESTION_MARK) return undefined;
      if (code === SLASH && sql.charCodeAt(at) === STAR) {
        at = sql.indexOf('*/', at + 1) + 2;
        if (at < 2 || sql[start + 2] === '!') return undefined;
      } else if (code > 0x20 && startsLineComment(sql, start)) at = endOfLine(sql, start);
      continue;
    }
    key += sql.slice(copied, start) + mark;
    starts.push(start);
    copied = at;
  }
  return { key: key + sql.slice(copied), values, starts };
}

/** A name with its qualifiers, a variable or a number. */
function endOfRun(sql: string, start: number): number {
  for (let at = start; at < sql.length; at++) {
    const code = sql.charCodeAt(at);
    if (!isNamePart(code) && code !== DOT) return at;
  }
  return sql.length;
}

/** It passes over a decimal point. */
function valueOfDigits(sql: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const code = sql.charCodeAt(at);
    if (code !== DOT) value = value * 10 + (code - ZERO);
  }
  return value;
}
