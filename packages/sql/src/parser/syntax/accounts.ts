/** The statements about accounts and their privileges. */

/** A user with the host that it may come from, which may be a pattern. */
export interface AccountName {
  readonly user: string;
  readonly host: string;
}

export type AccountNode = AccountName | 'current';

/** IDENTIFIED, with a password (BY), its stored form (AS), or neither. */
export interface IdentificationNode {
  readonly plugin?: string;
  readonly password?: string;
  readonly hash?: string;
  /** The password that REPLACE gives as the present one. */
  readonly replaced?: string;
}

export interface UserNode {
  readonly account: AccountNode;
  readonly identification?: IdentificationNode;
}

/** Only those that were written are present. */
export interface AccountOptionsNode {
  readonly requiresTls?: boolean;
  readonly locked?: boolean;
  readonly maxConnections?: number;
}

/** `*.*`, `*` and `database.*`, or a table. Without a database, the last two are in the current one. */
export type LevelNode =
  | { readonly kind: 'global' }
  | { readonly kind: 'database'; readonly database?: string }
  | { readonly kind: 'table'; readonly database?: string; readonly table: string };

export interface UsersStatement<Kind> {
  readonly kind: Kind;
  /** IF EXISTS, or IF NOT EXISTS. */
  readonly lenient: boolean;
  readonly users: readonly UserNode[];
  readonly options: AccountOptionsNode;
}

export interface PrivilegesStatement<Kind> {
  readonly kind: Kind;
  /** In upper case, with `ALL`, `USAGE` and `GRANT OPTION` among the names. */
  readonly privileges: readonly string[];
  readonly level: LevelNode;
  readonly accounts: readonly AccountNode[];
}

/** SET PASSWORD is `alter-user`. */
export type AccountStatement =
  | UsersStatement<'create-user'>
  | UsersStatement<'alter-user'>
  | { readonly kind: 'drop-user'; readonly lenient: boolean; readonly accounts: readonly AccountNode[] }
  | {
      readonly kind: 'rename-user';
      readonly pairs: readonly { readonly from: AccountNode; readonly to: AccountNode }[];
    }
  | PrivilegesStatement<'grant'>
  | (PrivilegesStatement<'revoke'> & { readonly lenient: boolean })
  | { readonly kind: 'revoke-all'; readonly accounts: readonly AccountNode[] }
  | { readonly kind: 'show-grants'; readonly account: AccountNode }
  | { readonly kind: 'show-create-user'; readonly account: AccountNode }
  | { readonly kind: 'show-privileges' };
