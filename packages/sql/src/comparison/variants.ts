/** The axes of a comparison, and how a server, a connection and a statement are bent to one point on them. */
import { SqlError } from '@handlerton/core';
import type { Engines } from '../catalog/engines.ts';
import type { ParserOptions } from '../parser/index.ts';
import { Lexer } from '../parser/tokens/lexer.ts';
import type { Token } from '../parser/tokens/token.ts';
import type { ServerSession } from '../session/server-session.ts';
import { normalizeOptimizerSwitch } from '../variables/optimizer-switch.ts';
import type { CompareOptions, Variant } from './types.ts';

/** A join that cannot use the preferred algorithm is a nested loop. */
const JOINS: Readonly<Record<string, ServerSession['preferredJoin']>> = {
  nlj: undefined,
  bnl: 'block',
  bka: 'batched',
  hash: 'hash',
};
const LEVELS = ['read-uncommitted', 'read-committed', 'repeatable-read', 'serializable'];

export function variantsOf(options: CompareOptions, engines: Engines, defaultEngine: string): Variant[] {
  const names = engines.all.map(({ name }) => name);
  const joins = chosen('join', options.join, Object.keys(JOINS), (name) => name.toLowerCase());
  const levels = chosen('isolation', options.isolation, LEVELS, (name) => name.toLowerCase().replace(/[ _]/, '-'));
  const named = chosen('engines', options.engines, names, (name) => engines.named(name)?.name);
  const compared = named ?? (joins || levels ? [defaultEngine] : names);
  const labelsEngine = compared.length > 1 || !(joins || levels);
  return compared.flatMap((engine) =>
    (joins ?? [undefined]).flatMap((join) =>
      (levels ?? [undefined]).map((isolation) => ({
        label: [labelsEngine && engine, join, isolation].filter(Boolean).join(' '),
        engine,
        ...(join && { join }),
        ...(isolation && { isolation }),
      })),
    ),
  );
}

function chosen(
  option: string,
  given: readonly string[] | undefined,
  choices: readonly string[],
  normalize: (name: string) => string | undefined,
): string[] | undefined {
  if (given === undefined) return undefined;
  const advice = `The choices for ${option} are ${choices.join(', ')}`;
  if (!Array.isArray(given) || given.length === 0) throw new TypeError(`A list of one or more is needed. ${advice}`);
  const names = given.map((name) => {
    const choice = normalize(String(name).trim());
    if (choice === undefined || !choices.includes(choice)) throw new TypeError(`There is no '${name}'. ${advice}`);
    return choice;
  });
  return [...new Set(names)];
}

export function variablesFor({ engine, isolation }: Variant): Record<string, string> {
  return { default_storage_engine: engine, ...(isolation && { transaction_isolation: isolation.toUpperCase() }) };
}

export function applyJoin({ join }: Variant, session: ServerSession): void {
  if (join === undefined) return;
  const flags = normalizeOptimizerSwitch(
    'block_nested_loop=off,batched_key_access=off',
    session.variable('optimizer_switch'),
  );
  session.variables.assign('optimizer_switch', flags);
  session.preferredJoin = JOINS[join];
}

/** A statement with the variant's engine in CREATE TABLE, or its level in SET TRANSACTION, for the one that it names. */
export function adapted(sql: string, { engine, isolation }: Partial<Variant>, options: ParserOptions): string {
  if (!/engine|isolation/i.test(sql)) return sql;
  const tokens = outermostTokens(sql, options);
  const words = tokens.map(({ key }) => key || '?').join(' ');
  const replace = (first: Token, last: Token, text: string): string =>
    sql.slice(0, first.start) + text + sql.slice(last.end);
  if (engine && /^create (temporary )?table /.test(words)) {
    const name = tokens.findIndex(({ key }) => key === 'table') + (words.includes('table if not exists') ? 4 : 1);
    const at = tokens.findIndex(({ key }, place) => place > name && ['engine', 'select', 'like'].includes(key));
    const value = tokens[at]?.key === 'engine' ? tokens[at + (tokens[at + 1]?.key === '=' ? 2 : 1)] : undefined;
    if (value && value.text.toLowerCase() !== engine.toLowerCase()) {
      return replace(value, value, /^[a-z]\w*$/i.test(engine) ? engine : `\`${engine.replaceAll('`', '``')}\``);
    }
  }
  if (isolation && /^set (\w+ )?transaction .*isolation level /.test(words)) {
    const first = tokens.findIndex(({ key }) => key === 'level') + 1;
    const last = tokens[first].key === 'serializable' ? first : first + 1;
    if (tokens[last]) return replace(tokens[first], tokens[last], isolation.replace('-', ' '));
  }
  return sql;
}

/** Those outside parentheses. Text that cannot be read has none, and is left for the server to refuse. */
export function outermostTokens(sql: string, options: ParserOptions): Token[] {
  const lexer = new Lexer(sql, options, 0);
  const tokens: Token[] = [];
  try {
    for (let token = lexer.next(), depth = 0; token.type !== 'end'; token = lexer.next()) {
      if (token.key === '(') depth++;
      else if (token.key === ')') depth--;
      else if (depth === 0) tokens.push(token);
    }
  } catch (error) {
    if (error instanceof SqlError) return [];
    throw error;
  }
  return tokens;
}
