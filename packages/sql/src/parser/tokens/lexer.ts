/** Cuts text into tokens, one at each call, so that a fault in a later statement does not fail an earlier one. */
import type { SqlError } from '@handlerton/core';
import { nameIsNotText, syntaxError } from '../../errors/syntax.ts';
import type { ParserOptions } from '../options.ts';
import {
  AT,
  BACKTICK,
  DOT,
  DOUBLE_QUOTE,
  endOfDigits,
  endOfLine,
  endOfName,
  isDigit,
  isNamePart,
  isSpace,
  SINGLE_QUOTE,
  SLASH,
  STAR,
  startsLineComment,
} from './characters.ts';
import { endOfQuoted, hasRawBytes, unquoted } from './quoted-text.ts';
import { Token, type TokenType } from './token.ts';

/** A comment that opens with `!` and a version up to this one is read as SQL. */
const SERVER_VERSION = 80040;
const LONG_SYMBOLS = ['<=>', '->>', '<=', '>=', '<>', '!=', '<<', '>>', '&&', '||', ':=', '->'];
const STARTS_LONG_SYMBOL = new Set(LONG_SYMBOLS.map((symbol) => symbol.charCodeAt(0)));
const BEFORE_HINTS = new Set(['select', 'insert', 'replace', 'update', 'delete']);
const EXPONENT = /e[+-]?\d+/iy;
const DIGITS = { hex: /^[0-9a-f]*$/i, bit: /^[01]*$/ };

/** Apart from `#read`, where its closure would cost an allocation for every token. */
function longSymbolAt(sql: string, start: number): string | undefined {
  return LONG_SYMBOLS.find((each) => sql.startsWith(each, start));
}

export class Lexer {
  #at: number;
  #last: Token;
  #inVersionedComment = false;
  /** The starts and ends of the marks that open and close versioned comments. */
  readonly #marks: [number, number][] = [];

  constructor(
    readonly sql: string,
    private readonly options: ParserOptions,
    private readonly origin: number,
  ) {
    this.#at = origin;
    this.#last = new Token('end', '', '', origin, origin);
  }

  next(): Token {
    const token = this.#skipBlanks() ?? this.#read(this.#at);
    this.#at = token.end;
    this.#last = token;
    return token;
  }

  nextFrom(place: number): Token {
    this.#at = place;
    return this.next();
  }

  /** A part of the text that reads the same by itself. */
  slice(start: number, end: number): string {
    let [text, from] = ['', start];
    for (const [markStart, markEnd] of this.#marks) {
      if (markStart < start || markEnd > end) continue;
      text += `${this.sql.slice(from, markStart)} `;
      from = markEnd;
    }
    return text + this.sql.slice(from, end);
  }

  error(fault: string, at: number): SqlError {
    return syntaxError(fault, this.sql.slice(at), this.sql.slice(this.origin, at).trimStart().split('\n').length);
  }

  /** Passes spaces and comments, but stops at a hint and returns it. */
  #skipBlanks(): Token | undefined {
    const { sql } = this;
    while (this.#at < sql.length) {
      const at = this.#at;
      const code = sql.charCodeAt(at);
      if (code > SLASH) break;
      if (isSpace(code)) this.#at++;
      else if (startsLineComment(sql, at)) this.#at = endOfLine(sql, at);
      else if (code === STAR && this.#inVersionedComment && sql[at + 1] === '/') this.#passMark(2, false);
      else if (code !== SLASH || sql[at + 1] !== '*') break;
      else if (!this.#enterVersionedComment()) {
        const close = sql.indexOf('*/', at + 2);
        if (close < 0) throw this.error('the comment is never closed', at);
        if (sql[at + 2] === '+' && BEFORE_HINTS.has(this.#last.key)) {
          return new Token('hint', sql.slice(at + 3, close), '', at, close + 2);
        }
        this.#at = close + 2;
      }
    }
    return undefined;
  }

  #enterVersionedComment(): boolean {
    if (this.sql[this.#at + 2] !== '!') return false;
    const [version = ''] = /^\d{5}(\d(?=\s))?/.exec(this.sql.slice(this.#at + 3, this.#at + 10)) ?? [];
    if (Number(version) > SERVER_VERSION) return false;
    this.#passMark(3 + version.length, true);
    return true;
  }

  #passMark(length: number, opens: boolean): void {
    this.#marks.push([this.#at, this.#at + length]);
    this.#at += length;
    this.#inVersionedComment = opens;
  }

  #read(start: number): Token {
    const { sql } = this;
    if (start >= sql.length) {
      if (this.#inVersionedComment) throw this.error('the comment is never closed', start);
      return new Token('end', '', '', start, start);
    }
    const code = sql.charCodeAt(start);
    if (isNamePart(code)) {
      if (this.#last.key === '.' && this.#last.end === start) return this.#name(start, endOfName(sql, start));
      return isDigit(code) ? this.#number(start) : this.#word(start);
    }
    if (code === SINGLE_QUOTE) return this.#quoted('string', start);
    if (code === DOUBLE_QUOTE) return this.#quoted(this.options.ansiQuotes ? 'name' : 'string', start);
    if (code === BACKTICK) return this.#quoted('name', start);
    if (code === AT) return this.#variable(start);
    const followsName = this.#last.type === 'name' && this.#last.end === start;
    if (code === DOT && !followsName && isDigit(sql.charCodeAt(start + 1))) return this.#number(start);
    const long = STARTS_LONG_SYMBOL.has(code) ? longSymbolAt(sql, start) : undefined;
    const symbol = long ?? sql[start];
    return new Token('symbol', symbol, symbol, start, start + symbol.length);
  }

  #word(start: number): Token {
    const { sql } = this;
    const end = endOfName(sql, start);
    if (sql[end] === '.' && isNamePart(sql.charCodeAt(end + 1))) return this.#name(start, end);
    const text = this.#nameText(sql.slice(start, end));
    const key = text.toLowerCase();
    if ((key === 'x' || key === 'b') && sql[end] === "'") return this.#quotedDigits(key === 'x' ? 'hex' : 'bit', start);
    return new Token('word', text, key, start, end);
  }

  #name(start: number, end: number): Token {
    return new Token('name', this.#nameText(this.sql.slice(start, end)), '', start, end);
  }

  #nameText(text: string): string {
    if (hasRawBytes(text)) throw nameIsNotText(text);
    return text;
  }

  /** A name may start with digits too. */
  #number(start: number): Token {
    const { sql } = this;
    let end = endOfDigits(sql, start);
    let type: TokenType = 'integer';
    if (sql.charCodeAt(end) === DOT) {
      type = 'decimal';
      end = endOfDigits(sql, end + 1);
    }
    if (isNamePart(sql.charCodeAt(end))) {
      EXPONENT.lastIndex = end;
      if (EXPONENT.test(sql)) [type, end] = ['float', EXPONENT.lastIndex];
      else if (type === 'integer') return this.#prefixedDigits(start) ?? this.#word(start);
    }
    return new Token(type, sql.slice(start, end), '', start, end);
  }

  #prefixedDigits(start: number): Token | undefined {
    const end = endOfName(this.sql, start);
    const type = this.sql.startsWith('0x', start) ? 'hex' : this.sql.startsWith('0b', start) ? 'bit' : undefined;
    const digits = this.sql.slice(start + 2, end);
    return type && digits !== '' && DIGITS[type].test(digits) ? new Token(type, digits, '', start, end) : undefined;
  }

  #quotedDigits(type: 'hex' | 'bit', start: number): Token {
    const close = this.sql.indexOf("'", start + 2);
    const digits = this.sql.slice(start + 2, close);
    if (close < 0 || !DIGITS[type].test(digits) || (type === 'hex' && digits.length % 2 === 1)) {
      throw this.error(`expected ${type === 'hex' ? 'pairs of hexadecimal' : 'binary'} digits in quotes`, start);
    }
    return new Token(type, digits, '', start, close + 1);
  }

  #quoted(type: 'string' | 'name', start: number): Token {
    const backslashes = type === 'string' && !this.options.noBackslashEscapes;
    const end = endOfQuoted(this.sql, start, backslashes);
    if (end < 0) throw this.error('the quote is never closed', start);
    const text = unquoted(this.sql, start, end, backslashes);
    return new Token(type, type === 'name' ? this.#nameText(text) : text, '', start, end);
  }

  #variable(start: number): Token {
    const { sql } = this;
    const isSystem = sql.charCodeAt(start + 1) === AT;
    const type = isSystem ? 'system-variable' : 'user-variable';
    const from = start + (isSystem ? 2 : 1);
    let end = from;
    while (isNamePart(sql.charCodeAt(end)) || sql.charCodeAt(end) === DOT) end++;
    const plain = sql.slice(from, end);
    const quote = sql[end];
    const isQuoted =
      (plain === '' || (isSystem && plain.endsWith('.'))) && (quote === '`' || quote === "'" || quote === '"');
    if (!isQuoted) return new Token(type, plain, '', start, end);
    const quoted = this.#quoted(quote === '`' ? 'name' : 'string', end);
    return new Token(type, plain + quoted.text, '', start, quoted.end);
  }
}
