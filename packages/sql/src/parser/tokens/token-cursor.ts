import type { SqlError } from '@handlerton/core';
import type { Lexer } from './lexer.ts';
import type { Token } from './token.ts';

/** A place among the tokens. A `key` is a keyword in lower case, or a symbol. */
export class TokenCursor {
  token: Token;
  /** Where the token before this one ends. */
  lastEnd: number;
  readonly #ahead: Token[] = [];
  #aheadStart = 0;

  constructor(protected readonly lexer: Lexer) {
    this.token = lexer.next();
    this.lastEnd = this.token.start;
  }

  /** Moves on, and returns the token that it leaves. */
  advance(): Token {
    const { token } = this;
    this.lastEnd = token.end;
    if (this.#ahead.length === 0) this.token = this.lexer.next();
    else {
      this.token = this.#ahead[this.#aheadStart++];
      if (this.#aheadStart === this.#ahead.length) this.#aheadStart = this.#ahead.length = 0;
    }
    return token;
  }

  /** The token so many after this one. It never looks beyond a semicolon. */
  peek(distance = 1): Token {
    if (distance === 0) return this.token;
    while (this.#ahead.length - this.#aheadStart < distance) {
      const last = this.#ahead.at(-1) ?? this.token;
      if (last.key === ';' || last.type === 'end') return last;
      this.#ahead.push(this.lexer.next());
    }
    return this.#ahead[this.#aheadStart + distance - 1];
  }

  at(key: string): boolean {
    return this.token.key === key;
  }

  atAny(...keys: string[]): boolean {
    return keys.includes(this.token.key);
  }

  atAll(...keys: string[]): boolean {
    return keys.every((key, distance) => this.peek(distance).key === key);
  }

  get sql(): string {
    return this.lexer.sql;
  }

  get hasLookedAhead(): boolean {
    return this.#ahead.length > 0;
  }

  /** Goes on at a later place, past text that the caller has read by itself. It must not have looked ahead. */
  skipTo(place: number): void {
    this.lastEnd = place;
    this.token = this.lexer.nextFrom(place);
  }

  get atEnd(): boolean {
    return this.token.type === 'end' || this.token.key === ';';
  }

  /** A comma or a closing parenthesis touches this token. */
  get endsItem(): boolean {
    const after = this.lexer.sql[this.token.end];
    return after === ',' || after === ')';
  }

  accept(key: string): boolean {
    if (this.token.key !== key) return false;
    this.advance();
    return true;
  }

  acceptAny<const Key extends string>(...keys: Key[]): Key | undefined {
    const key = keys.find((each) => each === this.token.key);
    if (key !== undefined) this.advance();
    return key;
  }

  /** Takes all of these in a row, or none. */
  acceptAll(...keys: string[]): boolean {
    if (!this.atAll(...keys)) return false;
    for (const _ of keys) this.advance();
    return true;
  }

  /** Takes one of several runs of keywords, each given with spaces between them. */
  acceptPhrase<const Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => this.acceptAll(...phrase.split(' ')));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) throw this.expected(spelled(key));
  }

  expectPhrase<const Phrase extends string>(...phrases: Phrase[]): Phrase {
    const phrase = this.acceptPhrase(...phrases);
    if (phrase === undefined) throw this.expected(phrases.map(spelled).join(' or '));
    return phrase;
  }

  expected(what: string): SqlError {
    return this.error(`expected ${what}`);
  }

  error(fault: string): SqlError {
    return this.lexer.error(fault, this.token.start);
  }

  /** The text from a place to the end of the last token taken. */
  textFrom(start: number): string {
    return this.lexer.slice(start, this.lastEnd);
  }
}

function spelled(key: string): string {
  return /^[a-z]/.test(key) ? key.toUpperCase() : `'${key}'`;
}
