import {
  type Context,
  type Cursor,
  type IndexCursor,
  type IndexedTable,
  type IndexRequest,
  type IndexTraits,
  type Integer,
  type KeyConflict,
  type ReadRequest,
  type Row,
  type RowPosition,
  type SelfNumberingTable,
  SqlError,
  type StatisticalTable,
  type TableStatistics,
  toInteger,
  type WritableTable,
} from '@handlerton/core';
import { keyNotPushed, rowNotFound } from '../errors.ts';
import { all, equalValue } from '../mapping/conditions.ts';
import type { Description } from '../mapping/description.ts';
import type { Path, TableMapping } from '../mapping/table-mapping.ts';
import type { Cluster } from '../remote/cluster.ts';
import { DUPLICATE } from '../remote/failures.ts';
import type { Outcome } from '../remote/reply.ts';
import { RemoteCursor } from './cursor.ts';
import { unpacked } from './positions.ts';
import { Selection } from './selection.ts';
import type { FederatedTransaction as T } from './transaction.ts';

export class FederatedTable implements WritableTable<T>, IndexedTable<T>, StatisticalTable<T>, SelfNumberingTable<T> {
  readonly indexes: readonly IndexTraits[];
  #statistics: TableStatistics;

  constructor(
    private readonly mapping: TableMapping,
    private readonly cluster: Cluster,
    private readonly describe: () => Promise<Description>,
  ) {
    this.indexes = mapping.traits;
    this.#statistics = mapping.statistics();
  }

  scan(request: ReadRequest, context: Context<T>): Cursor {
    const cursor = this.#cursor(this.mapping.scan, request, context);
    cursor.seek({ kind: 'between' });
    return cursor;
  }

  indexCursor(request: IndexRequest, context: Context<T>): IndexCursor {
    const path = this.mapping.paths[request.index];
    const odd = path.parts.find(({ mapped }) => !mapped.comparesAlike)?.mapped;
    if (odd) {
      const { type, collation } = odd.remote;
      const index = this.mapping.definition.indexes[request.index].name;
      context.session.warn(keyNotPushed(index, odd.definition.name, collation ? `${type} COLLATE ${collation}` : type));
    }
    return this.#cursor(path, request, context);
  }

  async fetch(position: RowPosition, { columns, lock }: ReadRequest, context: Context<T>): Promise<Row | undefined> {
    const { mapping, cluster } = this;
    const values = unpacked(position);
    if (!mapping.rowKey) return values.slice(0, -1);
    const condition = all(mapping.rowKey.map((part, n) => equalValue(part, values[n])));
    return (await new Selection(mapping, columns, lock, cluster, context).all(condition))[0];
  }

  async insert(row: Row, context: Context<T>): Promise<KeyConflict | undefined> {
    return this.#write(this.mapping.insert(row), context).then(({ insertId }) => {
      // mysql2 reads the id as signed.
      context.transaction.insertedNumber = toInteger(BigInt.asUintN(64, BigInt(insertId)));
      return undefined;
    }, this.#asConflict);
  }

  insertedNumber({ transaction }: Context<T>): Integer {
    return transaction.insertedNumber;
  }

  async update(_position: RowPosition, before: Row, after: Row, context: Context<T>): Promise<KeyConflict | undefined> {
    const sql = this.mapping.update(before, after);
    return sql === undefined ? undefined : this.#write(sql, context).then(() => undefined, this.#asConflict);
  }

  async delete(_position: RowPosition, row: Row, context: Context<T>): Promise<void> {
    await this.#write(this.mapping.delete(row), context);
  }

  statistics(): TableStatistics {
    return this.#statistics;
  }

  async analyze(): Promise<void> {
    this.#statistics = this.mapping.statistics(await this.describe());
  }

  #cursor(path: Path, request: ReadRequest, context: Context<T>): RemoteCursor {
    const { mapping, cluster } = this;
    const identifying = request.positions
      ? (mapping.rowKey?.map(({ column }) => column) ?? mapping.columns.keys())
      : [];
    const keys = [...path.parts, ...path.order].map(({ column }) => column);
    const places = [...new Set([...request.columns, ...keys, ...identifying])];
    return new RemoteCursor(mapping, path, request, new Selection(mapping, places, request.lock, cluster, context));
  }

  /** Writes one row. */
  async #write(sql: string, { transaction }: Context<T>): Promise<Outcome> {
    const { name, canRollBack } = this.mapping.remote;
    const branch = transaction.on(this.cluster);
    const { outcome } = await branch.start(sql, canRollBack ? 'write' : 'lasting', transaction.marks);
    if (!outcome?.affectedRows) throw rowNotFound(name);
    return outcome;
  }

  readonly #asConflict = (error: unknown): KeyConflict => {
    const index =
      error instanceof SqlError && error.errno === DUPLICATE ? this.mapping.indexNamedIn(error.message) : -1;
    if (index < 0) throw error;
    return { index };
  };
}
