import {
  JSON_FORMAT,
  type JsonFormat,
  LOG,
  type Plugin,
  SETTINGS,
  type Services,
  type StartedPlugin,
  type VariableDefinition,
  VFS,
} from '@handlerton/core';
import { endpointOf, type RemoteServer } from '../remote/address.ts';
import type { Surroundings } from '../remote/link.ts';
import { FederatedEngine } from './engine.ts';

/** What `federated` takes. */
export interface FederatedOptions {
  /** Remotes by name, for `CONNECTION = 'name/table'`. Their passwords then stay out of the catalog and of dumps. */
  readonly servers?: Readonly<Record<string, RemoteServer>>;
}

const SECONDS = { scope: 'global', type: 'integer', min: 1, max: 2_000_000 } as const;

const VARIABLES: readonly VariableDefinition[] = [
  {
    name: 'federated_connect_timeout',
    description: 'Seconds to wait for a remote host to accept a connection, before the next is tried.',
    default: 5,
    ...SECONDS,
  },
  {
    name: 'federated_read_timeout',
    description: 'Seconds that a remote host may stay silent in a statement, before it counts as lost.',
    default: 60,
    ...SECONDS,
  },
];

/**
 * The FEDERATED storage engine: tables whose rows are on a remote MySQL-protocol server or cluster.
 *
 * @example
 * const shop = { hosts: ['db1', 'db2:3307'], user: 'app', password, database: 'shop' };
 * const db = await open({ plugins: [federated({ servers: { shop } })] });
 * await db.exec("create table orders (id int primary key) engine = FEDERATED connection = 'shop/orders'");
 */
export function federated({ servers = {} }: FederatedOptions = {}): Plugin {
  const byName = new Map(Object.entries(servers));
  for (const [name, server] of byName) checkServer(name, server);
  return { name: 'federated', variables: VARIABLES, start: (services) => start(byName, services) };
}

function checkServer(name: string, { hosts, user, database }: RemoteServer): void {
  const hasHosts = Array.isArray(hosts) && hosts.length > 0 && hosts.every(endpointOf);
  if (hasHosts && typeof user === 'string' && typeof database === 'string') return;
  throw new TypeError(`The remote server '${name}' needs a user, a database, and hosts such as ['db1', 'db2:3307']`);
}

function start(servers: ReadonlyMap<string, RemoteServer>, services: Services): StartedPlugin {
  const settings = services.get(SETTINGS);
  const surroundings: Surroundings = {
    vfs: services.get(VFS),
    connectSeconds: () => Number(settings.get('federated_connect_timeout')),
    readSeconds: () => Number(settings.get('federated_read_timeout')),
    counts: { Federated_queries: 0, Federated_rows_received: 0, Federated_failovers: 0 },
  };
  let json: JsonFormat | undefined;
  const engine = new FederatedEngine(servers, surroundings, services.get(LOG), () => {
    json ??= services.get(JSON_FORMAT);
    return json;
  });
  return { engines: [engine], status: () => ({ ...surroundings.counts }), stop: () => engine.stop() };
}
