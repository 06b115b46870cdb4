import type {
  EngineTraits,
  JsonFormat,
  Log,
  Session,
  TableDefinition,
  TransactionalEngine,
  TransactionOptions,
} from '@handlerton/core';
import { describe } from '../mapping/description.ts';
import { TableMapping } from '../mapping/table-mapping.ts';
import { addressOf, type RemoteServer } from '../remote/address.ts';
import { Branch } from '../remote/branch.ts';
import { Cluster } from '../remote/cluster.ts';
import type { Surroundings } from '../remote/link.ts';
import { FederatedTable } from './table.ts';
import { FederatedTransaction } from './transaction.ts';

/** The remote's table is not ours to make or remove. So there is no `drop`, and the server never rebuilds a table. */
export class FederatedEngine implements TransactionalEngine<FederatedTransaction> {
  readonly name = 'FEDERATED';
  readonly description = 'Keeps its rows in a table of a remote server or cluster';
  readonly traits: EngineTraits = { exact: true, external: true, maxKeyBytes: 3072, descendingKeys: true };
  /** Tables with the same hosts and account share a cluster, and so a remote transaction. */
  readonly #clusters = new Map<string, Cluster>();

  constructor(
    private readonly servers: ReadonlyMap<string, RemoteServer>,
    private readonly surroundings: Surroundings,
    private readonly log: Log,
    private readonly json: () => JsonFormat,
  ) {}

  /** Notes the name of the remote's table, which a rename of this one must not change. */
  adapt(definition: TableDefinition): TableDefinition {
    const { table = definition.name } = addressOf(definition.options.connection, this.servers);
    return { ...definition, options: { ...definition.options, remote_table: table } };
  }

  async create(definition: TableDefinition): Promise<void> {
    await this.open(definition);
  }

  async open(definition: TableDefinition): Promise<FederatedTable> {
    const [cluster, database, table] = this.#locate(definition);
    const description = () => describe(cluster, database, table);
    return new FederatedTable(new TableMapping(definition, await description(), this.json), cluster, description);
  }

  async truncate(definition: TableDefinition): Promise<void> {
    const [cluster, database, table] = this.#locate(definition);
    const { name } = await describe(cluster, database, table);
    const branch = new Branch(cluster, 'REPEATABLE-READ', undefined);
    await branch.start(`TRUNCATE TABLE ${name}`, 'lasting').finally(() => branch.rollback());
  }

  begin(session: Session, options: TransactionOptions): FederatedTransaction {
    return new FederatedTransaction(session, options);
  }

  async stop(): Promise<void> {
    await Promise.all(Array.from(this.#clusters.values(), (cluster) => cluster.close()));
  }

  #locate({ options }: TableDefinition): [cluster: Cluster, database: string, table: string] {
    const { server } = addressOf(options.connection, this.servers);
    const key = JSON.stringify([server.hosts, server.user, server.password ?? '', server.ssl]);
    const cluster = this.#clusters.get(key) ?? new Cluster(server, this.surroundings, this.log);
    this.#clusters.set(key, cluster);
    return [cluster, server.database, options.remote_table];
  }
}
