import type { Awaitable, Context, Row, RowLock, Value } from '@handlerton/core';
import type { TableMapping } from '../mapping/table-mapping.ts';
import type { Branch } from '../remote/branch.ts';
import type { Cluster } from '../remote/cluster.ts';
import type { Reply } from '../remote/reply.ts';
import type { FederatedTransaction } from './transaction.ts';

/** Reads some columns of a remote table, by one SELECT at a time. */
export class Selection {
  readonly #branch: Branch;
  readonly #blank: Value[];
  #reply: Reply | undefined;

  constructor(
    private readonly mapping: TableMapping,
    private readonly places: readonly number[],
    private readonly lock: RowLock | undefined,
    cluster: Cluster,
    private readonly context: Context<FederatedTransaction>,
  ) {
    this.#branch = context.transaction.on(cluster);
    this.#blank = mapping.columns.map(() => null);
  }

  async start(condition: string, tail = ''): Promise<void> {
    const { mapping, places, lock, context } = this;
    this.close();
    const sql = mapping.select(places, condition, tail, lock);
    this.#reply = await this.#branch.start(sql, lock ? 'lock' : 'read', context.transaction.marks);
  }

  /** A new array for each row. */
  next(): Awaitable<Row | undefined> {
    const { places, mapping } = this;
    const reply = this.#reply;
    if (reply?.failure) throw this.#branch.errorOf(reply.failure);
    const cells = reply?.take();
    if (!cells) return !reply || reply.isOver ? undefined : this.#branch.waitFor(reply).then(() => this.next());
    const row = this.#blank.slice();
    for (let n = 0; n < places.length; n++) row[places[n]] = mapping.columns[places[n]].read(cells[n]);
    return row;
  }

  async all(condition: string, tail?: string): Promise<Row[]> {
    const rows: Row[] = [];
    try {
      await this.start(condition, tail);
      for (let row = await this.next(); row; row = await this.next()) rows.push(row);
      return rows;
    } finally {
      this.close();
    }
  }

  close(): void {
    this.#reply?.abandon();
    this.#reply = undefined;
  }
}
