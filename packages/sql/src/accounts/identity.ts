import type { Task } from '@handlerton/core';
import type { Accounts } from './accounts.ts';
import { OWNER, type Rights } from './rights.ts';

/** Who is at the other end of a connection. */
export interface Login {
  readonly user: string;
  readonly host: string;
  /** The account that it logged in to, as `user@host`. The program that opened the database needs none. */
  readonly account?: string;
  /** It is a replica's own connection, which `super_read_only` lets through. */
  readonly replicates?: boolean;
}

/** A client that has yet to log in. No account has its name, so it may do nothing. */
export const NOBODY: Login = { user: 'unauthenticated user', host: '', account: '@' };

/** Whose privileges apply on a connection: those of its login, or for a while those of a definer. */
export class Identity {
  #definer: string | undefined;

  constructor(
    private readonly accounts: Accounts,
    public login: Login,
  ) {}

  get rights(): Rights {
    const account = this.#definer ?? this.login.account;
    return account === undefined ? OWNER : this.accounts.rightsOf(account);
  }

  /** Runs a stored program with the privileges of its definer. Without one, they stay those of the invoker. */
  *as<T>(definer: string | undefined, task: Task<T>): Task<T> {
    const outer = this.#definer;
    if (definer !== undefined) this.#definer = this.accounts.definerRights(definer).account;
    try {
      return yield* task;
    } finally {
      this.#definer = outer;
    }
  }
}
