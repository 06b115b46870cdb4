/** Small changes to a statement's text, which leave its comments and its layout alone. */
import type { AccountName } from '../../accounts/account.ts';
import type { TypedValue } from '../../expressions/expression.ts';
import type { ParserOptions } from '../../parser/index.ts';
import { quoteIdentifier } from '../../parser/quoting.ts';
import { Lexer } from '../../parser/tokens/lexer.ts';
import type { Token } from '../../parser/tokens/token.ts';
import { literalText } from '../literal-text.ts';

type Edit = readonly [start: number, end: number, text: string];

/** The words that end the head of CREATE or ALTER for an object with a definer. */
const AFTER_DEFINER = ['sql', 'view', 'trigger', 'procedure', 'function'];

export function quotedAccount({ user, host }: AccountName): string {
  return `${quoteIdentifier(user)}@${quoteIdentifier(host)}`;
}

/** A prepared statement with a literal for each `?`. */
export function withValues(sql: string, parameters: readonly TypedValue[], options: ParserOptions): string {
  if (parameters.length === 0) return sql;
  const markers = tokensOf(sql, options).filter(({ key }) => key === '?');
  return edited(
    sql,
    markers.map(({ start, end }, i) => [start, end, ` ${literalText(parameters[i])} `]),
  );
}

/** A statement about accounts, with the account that CURRENT_USER stands for. */
export function withCurrentUser(sql: string, account: AccountName, options: ParserOptions): string {
  return edited(sql, currentUserEdits(tokensOf(sql, options), account));
}

/** CREATE or ALTER of a view or a stored program, with its definer spelled out. */
export function withDefiner(sql: string, account: AccountName, options: ParserOptions): string {
  const tokens = tokensOf(sql, options);
  const headEnd = tokens.findIndex(({ key }) => AFTER_DEFINER.includes(key));
  const head = tokens.slice(0, headEnd);
  if (head.some(({ key }) => key === 'definer')) return edited(sql, currentUserEdits(head, account));
  const { start } = tokens[headEnd];
  return edited(sql, [[start, start, `DEFINER=${quotedAccount(account)} `]]);
}

/** Without the semicolon that a client may have sent, and any space around it. */
export function bare(sql: string): string {
  return sql.trim().replace(/\s*;$/, '');
}

function currentUserEdits(tokens: readonly Token[], account: AccountName): Edit[] {
  return tokens.flatMap(({ key, start }, i): Edit[] =>
    key === 'current_user' ? [[start, tokens[tokens[i + 1]?.key === '(' ? i + 2 : i].end, quotedAccount(account)]] : [],
  );
}

function tokensOf(sql: string, options: ParserOptions): Token[] {
  const [lexer, tokens] = [new Lexer(sql, { ...options, parameters: true }, 0), [] as Token[]];
  for (let token = lexer.next(); token.type !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}

function edited(sql: string, edits: readonly Edit[]): string {
  const pieces = edits.map(([start, , text], i) => sql.slice(edits[i - 1]?.[1] ?? 0, start) + text);
  return pieces.join('') + sql.slice(edits.at(-1)?.[1] ?? 0);
}
