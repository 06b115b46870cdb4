import type {
  Awaitable,
  EngineTraits,
  PreparedTransaction,
  Session,
  TableDefinition,
  TransactionOptions,
  TwoPhaseEngine,
} from '@handlerton/core';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { adaptDefinition, hasOwnFile, maxKeyBytes } from './definition-rules.ts';
import { adaptedFullText, storedDefinitions, withoutFullText } from './fulltext/full-text-definition.ts';
import { SearchableTable } from './fulltext/searchable-table.ts';
import { InnodbTable } from './innodb-table.ts';
import { flushLog, InnodbTransaction, type TransactionParts } from './innodb-transaction.ts';

export class InnodbEngine implements TwoPhaseEngine<InnodbTransaction> {
  readonly name = 'InnoDB';
  readonly aliases: readonly string[] = ['innobase'];
  readonly description = 'Transactions, row locks, foreign keys and crash recovery';
  readonly traits: EngineTraits;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly parts: TransactionParts,
    private readonly prepared: PreparedTransaction[],
  ) {
    this.traits = {
      exact: true,
      maxKeyBytes: maxKeyBytes(parts.store.pageSize),
      descendingKeys: true,
      foreignKeys: true,
      fullText: 'indexed',
      stopwordTables: ['innodb_ft_user_stopword_table', 'innodb_ft_server_stopword_table'],
      spatial: true,
    };
  }

  begin(session: Session, options: TransactionOptions): InnodbTransaction {
    return new InnodbTransaction(this.parts, session, options);
  }

  flushLogs(force: boolean): Awaitable<void> {
    return flushLog(this.parts, force);
  }

  recover(): readonly PreparedTransaction[] {
    return this.prepared.splice(0);
  }

  adapt(definition: TableDefinition, session: Session): TableDefinition {
    const { store, settings } = this.parts;
    const rows = adaptDefinition(
      withoutFullText(definition),
      session,
      store.pageSize,
      settings.text('innodb_default_row_format'),
    );
    return { ...rows, indexes: [...rows.indexes, ...adaptedFullText(definition, session)] };
  }

  create(definition: TableDefinition): void {
    const ownFile = hasOwnFile(definition, this.parts.settings.flag('innodb_file_per_table'));
    for (const stored of storedDefinitions(definition)) this.dictionary.create(stored, ownFile);
  }

  open(definition: TableDefinition): InnodbTable {
    const stored = storedDefinitions(definition).map((each) => this.dictionary.open(each));
    return stored.length > 1
      ? new SearchableTable(definition, stored, this.parts)
      : new InnodbTable(stored[0], this.parts);
  }

  rename(from: TableDefinition, to: TableDefinition): void {
    const targets = storedDefinitions(to);
    for (const [place, stored] of storedDefinitions(from).entries()) this.dictionary.rename(stored, targets[place]);
  }

  beforeFork(): void {
    this.parts.store.pool.flushList.flushAll();
  }

  drop(definition: TableDefinition): void {
    for (const stored of storedDefinitions(definition)) this.dictionary.drop(stored);
  }

  rotateMasterKey(): void {
    this.parts.store.disk.keys.rotate();
  }
}
