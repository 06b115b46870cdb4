import type { Awaitable, SavepointTransaction, Session, TransactionOptions } from '@handlerton/core';
import { partlyCommitted } from '../errors.ts';
import { Branch, type Mark } from '../remote/branch.ts';
import type { Cluster } from '../remote/cluster.ts';

/** A transaction over any number of remotes. Its marks cost nothing until a remote is written to. */
export class FederatedTransaction implements SavepointTransaction<Mark> {
  /** The number that the latest insert was given. */
  insertedNumber: number | bigint = 0;
  readonly #branches = new Map<Cluster, Branch>();
  #marksMade = 0;
  #statement: Mark | undefined;
  #savepoint: Mark | undefined;

  constructor(
    private readonly session: Session,
    private readonly options: TransactionOptions,
  ) {}

  /** The latest of each kind, oldest first. With no write between them, an earlier savepoint is the same point. */
  get marks(): Mark[] {
    return [this.#statement, this.#savepoint].filter((mark) => mark !== undefined).sort((a, b) => a.order - b.order);
  }

  on(cluster: Cluster): Branch {
    const branch = this.#branches.get(cluster) ?? new Branch(cluster, this.options.isolation, this.session);
    this.#branches.set(cluster, branch);
    return branch;
  }

  beginStatement(): void {
    if (!this.options.singleStatement) this.#statement = { order: ++this.#marksMade, name: 'last_statement' };
  }

  endStatement(succeeded: boolean): Awaitable<void> {
    if (succeeded) return undefined;
    return this.#statement ? this.rollbackTo(this.#statement) : this.rollback();
  }

  savepoint(): Mark {
    this.#savepoint = { order: ++this.#marksMade, name: `mark_${this.#marksMade}` };
    return this.#savepoint;
  }

  async rollbackTo(mark: Mark): Promise<void> {
    for (const branch of this.#branches.values()) await branch.rollbackTo(mark);
  }

  async commit(): Promise<void> {
    const committed: string[] = [];
    try {
      for (const branch of this.#branches.values()) {
        const { host, holdsAny } = branch;
        await branch.commit();
        if (holdsAny) committed.push(host);
      }
    } catch (error) {
      await this.rollback();
      throw committed.length > 0 ? partlyCommitted(committed, error as Error) : error;
    }
  }

  async rollback(): Promise<void> {
    for (const branch of this.#branches.values()) await branch.rollback();
  }
}
