/** A table or view, as written. */
export interface TableNameNode {
  readonly database?: string;
  readonly name: string;
}

/** `user@host`. The host is `%` where none was written. */
export type AccountNode = { readonly user: string; readonly host: string } | 'current-user';

/** LOCAL is read as `session`. */
export type VariableScope = 'session' | 'global' | 'persist' | 'persist_only';
