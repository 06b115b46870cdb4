/**
 * An internal temporary table on a disk engine, reached through the handler contract.
 *
 * A row of it holds a block of the statement's rows. They are only ever appended and read in order, so one engine row
 * for each would cost a thousand times the handler calls for nothing. The table has a transaction of its own, so that
 * it neither adds to the connection's nor is undone with it.
 */
import {
  type Awaitable,
  type Context,
  type Engine,
  type IndexedTable,
  type IndexRequest,
  type InsertableTable,
  type LockableTable,
  resultOf,
  runTask,
  type Task,
  type Transaction,
  type TransactionalEngine,
} from '@handlerton/core';
import { type IndexSchema, storedShape, type TableSchema } from '../../catalog/schema.ts';
import { BIGINT, UNBOUNDED } from '../../expressions/typing/types.ts';
import type { ServerSession } from '../../session/server-session.ts';
import type { BlockStore } from './block-store.ts';

type BlockTable = InsertableTable & IndexedTable & Partial<LockableTable>;

const SHAPE: Pick<TableSchema, 'columns' | 'indexes'> = {
  columns: [
    { name: 'block', type: BIGINT, nullable: false },
    { name: 'rows', type: { kind: 'binary', form: 'large', length: UNBOUNDED }, nullable: false },
  ],
  indexes: [{ id: 1, name: 'PRIMARY', kind: 'primary', parts: [{ column: 0 }] } satisfies IndexSchema],
};

const BY_NUMBER: IndexRequest = { index: 0, columns: [1] };

export function canHoldBlocks({ create, traits }: Engine): boolean {
  return create !== undefined && (traits?.maxKeyBytes ?? 0) > 0 && !traits?.noLargeValues;
}

export class TableBlocks implements BlockStore {
  #schema: TableSchema | undefined;
  #open: { readonly table: BlockTable; readonly context: Context<Transaction | undefined> } | undefined;
  #blocks = 0;

  constructor(
    private readonly engine: Engine & Partial<TransactionalEngine>,
    private readonly session: ServerSession,
  ) {}

  write(bytes: Uint8Array): Awaitable<number> {
    return runTask(this.#insert(bytes.slice()));
  }

  read(block: number): Awaitable<Uint8Array> {
    return runTask(this.#select(block));
  }

  close(): Awaitable<void> {
    return runTask(this.#drop());
  }

  *#insert(bytes: Uint8Array): Task<number> {
    const { table, context } = yield* this.#opened();
    yield* resultOf(table.insert([this.#blocks, bytes], context));
    return this.#blocks++;
  }

  *#select(block: number): Task<Uint8Array> {
    const { table, context } = yield* this.#opened();
    const cursor = table.indexCursor(BY_NUMBER, context);
    try {
      cursor.seek({ kind: 'equal', key: [block] });
      return (yield* resultOf(cursor.next()))?.[1] as Uint8Array;
    } finally {
      cursor.close?.();
    }
  }

  *#opened(): Task<{ table: BlockTable; context: Context }> {
    if (this.#open) return this.#open;
    const { engine, session } = this;
    const name = { database: '', name: 'internal temporary table' };
    const wanted = {
      ...session.catalog.allocate(name, 'temporary'),
      ...storedShape(SHAPE),
      options: {},
      temporary: true,
    };
    const definition = engine.adapt?.(wanted, session) ?? wanted;
    const rules = { foreignKeys: [], checks: [], collation: 'binary' };
    this.#schema = { kind: 'table', ...name, ...SHAPE, ...rules, engine: engine.name, definition };
    yield* session.catalog.stage(this.#schema);
    const table = (yield* resultOf(session.catalog.openTable(this.#schema))) as BlockTable;
    const options = {
      isolation: 'READ-UNCOMMITTED',
      readOnly: false,
      singleStatement: true,
      snapshotNow: false,
    } as const;
    const context = { session, transaction: engine.begin?.(session, options) };
    context.transaction?.beginStatement();
    this.#open = { table, context };
    yield* resultOf(table.lock?.('write', context));
    return this.#open;
  }

  *#drop(): Task<void> {
    try {
      const { table, context } = this.#open ?? {};
      if (context) table?.unlock?.(context);
      yield* resultOf(context?.transaction?.endStatement(true));
      yield* resultOf(context?.transaction?.commit());
    } catch (error) {
      this.session.shared.log.warn(`An internal temporary table could not be closed: ${error}`);
    }
    if (this.#schema) yield* this.session.catalog.discard(this.#schema);
  }
}
