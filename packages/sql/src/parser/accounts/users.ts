/** CREATE, ALTER, DROP and RENAME USER, and SET PASSWORD, each after those words. */
import { notSupported } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import type {
  AccountNode,
  AccountOptionsNode,
  AccountStatement,
  IdentificationNode,
  UserNode,
} from '../syntax/index.ts';

/** The clauses that MySQL has, and that only say what is so here anyway. */
const DEFAULT_CLAUSES = [
  'password expire never',
  'password expire default',
  'password history default',
  'password reuse interval default',
  'password require current default',
  'password require current optional',
];
const LACKING_CLAUSES = [
  'password expire',
  'password history',
  'password reuse',
  'password require',
  'failed_login_attempts',
  'password_lock_time',
  'default role',
  'retain current password',
  'discard old password',
  'comment',
  'attribute',
];
const LIMITS = ['max_user_connections', 'max_queries_per_hour', 'max_updates_per_hour', 'max_connections_per_hour'];

export function account(parser: Parser): AccountNode {
  if (parser.acceptPhrase('current_user ( )', 'current_user', 'user ( )')) return 'current';
  const user = parser.nameOrString();
  return { user, host: parser.token.type === 'user-variable' ? parser.userVariable().toLowerCase() || '%' : '%' };
}

export function createUser(parser: Parser): AccountStatement {
  const lenient = parser.acceptAll('if', 'not', 'exists');
  return { kind: 'create-user', lenient, users: parser.list(user), options: accountOptions(parser) };
}

export function alterUser(parser: Parser): AccountStatement {
  const lenient = parser.acceptAll('if', 'exists');
  return { kind: 'alter-user', lenient, users: parser.list(user), options: accountOptions(parser) };
}

export function dropUser(parser: Parser): AccountStatement {
  return { kind: 'drop-user', lenient: parser.acceptAll('if', 'exists'), accounts: parser.list(account) };
}

export function renameUser(parser: Parser): AccountStatement {
  const pairs = parser.list(() => {
    const from = account(parser);
    parser.expect('to');
    return { from, to: account(parser) };
  });
  return { kind: 'rename-user', pairs };
}

export function setPassword(parser: Parser): AccountStatement {
  const named = parser.accept('for') ? account(parser) : 'current';
  if (parser.atAll('to', 'random')) throw notSupported('A random password');
  parser.expect('=');
  const users = [{ account: named, identification: password(parser) }];
  return { kind: 'alter-user', lenient: false, users, options: {} };
}

function user(parser: Parser): UserNode {
  return { account: account(parser), identification: parser.accept('identified') ? identified(parser) : undefined };
}

function identified(parser: Parser): IdentificationNode {
  if (parser.accept('by')) return password(parser);
  parser.expect('with');
  const plugin = parser.nameOrString().toLowerCase();
  if (parser.accept('by')) return { plugin, ...password(parser) };
  return { plugin, hash: parser.accept('as') ? parser.string() : undefined };
}

function password(parser: Parser): IdentificationNode {
  if (parser.at('random')) throw notSupported('A random password');
  return { password: parser.string(), replaced: parser.accept('replace') ? parser.string() : undefined };
}

function accountOptions(parser: Parser): AccountOptionsNode {
  let options: AccountOptionsNode = {};
  while (!parser.atEnd) options = { ...options, ...accountOption(parser) };
  return options;
}

function accountOption(parser: Parser): AccountOptionsNode {
  if (parser.accept('account')) return { locked: parser.expectPhrase('lock', 'unlock') === 'lock' };
  if (parser.accept('require')) {
    if (parser.atAny('x509', 'cipher', 'issuer', 'subject')) throw notSupported("Requiring a client's certificate");
    return { requiresTls: parser.expectPhrase('ssl', 'none') === 'ssl' };
  }
  if (parser.accept('with') || parser.atAny(...LIMITS)) {
    const [limit, most] = [parser.expectPhrase(...LIMITS), parser.number()];
    if (limit === 'max_user_connections') return { maxConnections: most };
    if (most > 0) throw notSupported(limit.toUpperCase());
    return {};
  }
  if (parser.acceptPhrase(...DEFAULT_CLAUSES)) return {};
  const lacking = parser.acceptPhrase(...LACKING_CLAUSES);
  throw lacking ? notSupported(`${lacking.toUpperCase()} for an account`) : parser.expected('the end of the statement');
}
