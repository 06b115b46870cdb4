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

  beforeFork(): void {
    this.parts.store.pool.flushList.flushAll();
  }

  drop(definition: TableDefinition): void {
    this.dictionary.drop(definition);
  }

  rotateMasterKey(): void {
    this.parts.store.disk.keys.rotate();
  }
}
