/** GRANT and REVOKE, each after its first word. */
import { notSupported } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import type { AccountStatement, LevelNode } from '../syntax/index.ts';
import { account } from './users.ts';

export function grant(parser: Parser): AccountStatement {
  const privileges = parser.list(privilege);
  const level = grantedLevel(parser);
  parser.expect('to');
  const accounts = parser.list(account);
  if (parser.at('identified')) throw parser.error('GRANT takes no password. Give it in CREATE USER');
  if (parser.acceptAll('with', 'grant', 'option')) privileges.push('GRANT OPTION');
  return { kind: 'grant', privileges, level, accounts };
}

export function revoke(parser: Parser): AccountStatement {
  const lenient = parser.acceptAll('if', 'exists');
  const privileges = parser.list(privilege);
  if (privileges.join() === 'ALL,GRANT OPTION' && parser.accept('from')) {
    return { kind: 'revoke-all', accounts: parser.list(account) };
  }
  const level = grantedLevel(parser);
  parser.expect('from');
  return { kind: 'revoke', lenient, privileges, level, accounts: parser.list(account) };
}

function privilege(parser: Parser): string {
  const words: string[] = [];
  while (parser.token.type === 'word' && !parser.atAny('on', 'to', 'from')) words.push(parser.advance().key);
  const name = words.join(' ').toUpperCase();
  if (name === '') throw parser.token.type === 'string' ? notSupported('Roles') : parser.expected('a privilege');
  if (name === 'PROXY') throw notSupported('Proxy accounts');
  if (parser.at('(')) throw notSupported('Privileges on columns');
  return name === 'ALL PRIVILEGES' ? 'ALL' : name;
}

function grantedLevel(parser: Parser): LevelNode {
  if (parser.atAny('to', 'from')) throw notSupported('Roles');
  parser.expect('on');
  if (parser.atAny('procedure', 'function') && parser.peek().key !== '.')
    throw notSupported('Privileges on one routine');
  parser.accept('table');
  if (parser.accept('*')) return { kind: parser.acceptAll('.', '*') ? 'global' : 'database' };
  const first = parser.name();
  if (!parser.accept('.')) return { kind: 'table', table: first };
  return parser.accept('*')
    ? { kind: 'database', database: first }
    : { kind: 'table', database: first, table: parser.name() };
}
