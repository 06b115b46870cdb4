import type { EngineTraits, Session, TableDefinition, TransactionalEngine, TransactionOptions } from '@handlerton/core';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { adaptDefinition, hasOwnFile, maxKeyBytes } from './definition-rules.ts';
import { InnodbTable } from './innodb-table.ts';
import { InnodbTransaction, type TransactionParts } from './innodb-transaction.ts';

export class InnodbEngine implements TransactionalEngine<InnodbTransaction> {
  readonly name = 'InnoDB';
  readonly aliases: readonly string[] = ['innobase'];
  readonly description = 'Transactions, row locks, foreign keys and crash recovery';
  readonly traits: EngineTraits;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly parts: TransactionParts,
  ) {
    this.traits = {
      exact: true,
      maxKeyBytes: maxKeyBytes(parts.store.pageSize),
      descendingKeys: true,
      foreignKeys: true,
    };
  }

  begin(session: Session, options: TransactionOptions): InnodbTransaction {
    return new InnodbTransaction(this.parts, session, options);
  }

  adapt(definition: TableDefinition, session: Session): TableDefinition {
    const { store, settings } = this.parts;
    return adaptDefinition(definition, session, store.pageSize, settings.text('innodb_default_row_format'));
  }

  create(definition: TableDefinition): void {
    this.dictionary.create(definition, hasOwnFile(definition, this.parts.settings.flag('innodb_file_per_table')));
  }

  open(definition: TableDefinition): InnodbTable {
    return new InnodbTable(this.dictionary.open(definition), this.parts);
  }

  rename(from: TableDefinition, to: TableDefinition): void {
    this.dictionary.rename(from, to);
  }

  drop(definition: TableDefinition): void {
    this.dictionary.drop(definition);
  }
}
