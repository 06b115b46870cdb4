import type { Vfs } from '@handlerton/core';
import type { Catalog } from '../catalog/catalog.ts';
import type { Account } from './account.ts';
import { readAccounts, writeAccounts } from './account-file.ts';

const NOTE = 'accounts';

/**
 * Keeps the accounts in their file. A change that the binlog or a replica has to know of after a crash takes effect
 * like DDL, with one record of the catalog. That holds their notes and the new accounts, until the file has them.
 */
export class AccountStore {
  constructor(
    private readonly vfs: Vfs,
    private readonly catalog: Catalog,
  ) {}

  read(): Account[] | undefined {
    const noted = this.catalog.notes.stored.get(NOTE);
    if (noted !== undefined) this.#moveToFile(JSON.parse(noted));
    return readAccounts(this.vfs);
  }

  write(accounts: readonly Account[]): void {
    const due = this.catalog.notes.dueWith({});
    if (!due && !this.catalog.notes.stored.has(NOTE)) {
      writeAccounts(this.vfs, accounts);
      return;
    }
    this.catalog.putNotes({ ...due, [NOTE]: JSON.stringify(accounts) });
    try {
      this.#moveToFile(accounts);
    } catch {
      // The change stands, and the next one or the next start will write the file.
    }
  }

  #moveToFile(accounts: readonly Account[]): void {
    writeAccounts(this.vfs, accounts);
    this.catalog.removeNote(NOTE, 'synced');
  }
}
