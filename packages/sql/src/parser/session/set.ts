/** SET, after its first word. */

import { notSupported } from '@handlerton/core';
import { setPassword } from '../accounts/users.ts';
import { stringNode } from '../expressions/literals.ts';
import { systemVariableName } from '../expressions/primary.ts';
import { acceptCharsetKeyword, charsetName } from '../expressions/types.ts';
import type { Parser } from '../parser.ts';
import type { ExpressionNode, SettingNode, Statement } from '../syntax/index.ts';
import { setTransaction } from './transactions.ts';

type Scope = 'global' | 'session';

/** A scope holds for the settings after it too, until another is named. */
export function set(parser: Parser): Statement {
  if (parser.accept('password')) return setPassword(parser);
  let scope = acceptScope(parser);
  if (parser.accept('transaction')) return setTransaction(parser, scope);
  const settings = parser.list(() => {
    scope = acceptScope(parser) ?? scope;
    return setting(parser, scope ?? 'session');
  });
  return { kind: 'set', settings };
}

export function acceptScope(parser: Parser): Scope | undefined {
  if (parser.atAny('persist', 'persist_only')) throw notSupported('SET PERSIST');
  const scope = parser.acceptAny('global', 'session', 'local');
  return scope === 'local' ? 'session' : scope;
}

export function setting(parser: Parser, scope: Scope): SettingNode {
  if (parser.token.type === 'user-variable') {
    const name = parser.userVariable();
    parser.expectPhrase('=', ':=');
    return { kind: 'user-variable', name, value: parser.expression() };
  }
  const charset = (): string | undefined => (parser.accept('default') ? undefined : charsetName(parser));
  if (parser.accept('names'))
    return { kind: 'names', charset: charset(), collation: parser.accept('collate') ? charset() : undefined };
  if (acceptCharsetKeyword(parser)) return { kind: 'charset', charset: charset() };
  const variable =
    parser.token.type === 'system-variable' ? systemVariableName(parser) : { name: parser.name().toLowerCase(), scope };
  parser.expectPhrase('=', ':=');
  return { kind: 'system-variable', ...variable, value: parser.accept('default') ? undefined : systemValue(parser) };
}

function systemValue(parser: Parser): ExpressionNode {
  const { start } = parser.token;
  if (parser.atAny('on', 'all', 'binary', 'row', 'system')) return stringNode(parser.advance().text, start);
  const value = parser.expression();
  return value.kind === 'column' && value.table === undefined ? stringNode(value.name, start) : value;
}
