import type { AccountName } from '../parser/syntax/accounts.ts';
import { kindOf, type Level, type Privilege, privilegesAt, sameLevel } from './privileges.ts';

export type { AccountName };

export const NATIVE_PASSWORD = 'mysql_native_password';
export const CACHING_SHA2_PASSWORD = 'caching_sha2_password';

export type AuthenticationPlugin = typeof NATIVE_PASSWORD | typeof CACHING_SHA2_PASSWORD;

export interface Grant extends Level {
  /** Never empty. */
  readonly privileges: readonly Privilege[];
}

/** An account is immutable: a statement puts a new one in its place. This is also the form in which it is stored. */
export interface Account extends AccountName {
  readonly plugin: AuthenticationPlugin;
  /** Empty if it has no password. */
  readonly hash: string;
  readonly locked?: boolean;
  readonly requiresTls?: boolean;
  /** Without one, `max_user_connections` applies. */
  readonly maxConnections?: number;
  readonly grants: readonly Grant[];
}

/** The account that a new database has. Its plugin is the one that every driver knows. */
export const ROOT: Account = {
  user: 'root',
  host: 'localhost',
  plugin: NATIVE_PASSWORD,
  hash: '',
  grants: [{ privileges: privilegesAt('global') }],
};

/** As `user@host`, which is how CURRENT_USER() gives it and how a definer is kept. No host holds an `@`. */
export function accountText({ user, host }: AccountName): string {
  return `${user}@${host}`;
}

export function accountNamed(text: string): AccountName {
  const at = text.lastIndexOf('@');
  return { user: text.slice(0, at), host: text.slice(at + 1) };
}

export function grantedOn({ grants }: Account, level: Level): readonly Privilege[] {
  return grants.find((grant) => sameLevel(grant, level))?.privileges ?? [];
}

/** The global one, even if it is empty, then those on databases, then those on tables. */
export function listedGrants(account: Account): Grant[] {
  const others = ['database', 'table'].flatMap((kind) => account.grants.filter((grant) => kindOf(grant) === kind));
  return [{ privileges: grantedOn(account, {}) }, ...others];
}

/** The account, with just these privileges on a level. */
export function withGrant(account: Account, level: Level, granted: readonly Privilege[]): Account {
  const privileges = privilegesAt('global').filter((privilege) => granted.includes(privilege));
  const others = account.grants.filter((grant) => !sameLevel(grant, level));
  return { ...account, grants: privileges.length > 0 ? [...others, { ...level, privileges }] : others };
}
