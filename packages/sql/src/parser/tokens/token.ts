export type TokenType =
  /** A keyword or a name, without quotes. */
  | 'word'
  /** What can only be a name: it is in quotes, or next to a dot. */
  | 'name'
  | 'string'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'hex'
  | 'bit'
  | 'symbol'
  /** After `@`. */
  | 'user-variable'
  /** After `@@`, with any scope and dot. */
  | 'system-variable'
  /** The inside of a comment that opens with a plus. */
  | 'hint'
  | 'end';

export class Token {
  constructor(
    readonly type: TokenType,
    /** Without quotes, escapes and prefix. */
    readonly text: string,
    /** What the grammar matches: a word in lower case, or a symbol. Empty for any other token. */
    readonly key: string,
    readonly start: number,
    readonly end: number,
  ) {}
}
