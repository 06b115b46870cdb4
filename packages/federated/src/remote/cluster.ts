import type { IsolationLevel, Log } from '@handlerton/core';
import { unreachable } from '../errors.ts';
import type { RemoteServer } from './address.ts';
import { Link, type Surroundings } from './link.ts';

const MOST_IDLE_LINKS = 32;

/**
 * The hosts of one remote, and a pool of links. It keeps to one host until that fails, since writes that are spread
 * over the nodes of a cluster conflict at commit.
 */
export class Cluster {
  #current = 0;
  readonly #idle: Link[] = [];
  /** The links that are on their way back to the pool, or closing. */
  readonly #returning = new Set<Promise<void>>();
  #isClosed = false;

  constructor(
    readonly server: RemoteServer,
    private readonly surroundings: Surroundings,
    private readonly log: Log,
  ) {}

  /** A link with no transaction under way. */
  async acquire(isolation: IsolationLevel): Promise<Link> {
    for (let link = this.#idle.pop(); link; link = this.#idle.pop()) {
      link.setInUse(true);
      await link.isolate(isolation).catch(() => link.close());
      if (!link.lost) return link;
    }
    const { hosts } = this.server;
    const reasons: string[] = [];
    for (const host of [...hosts.slice(this.#current), ...hosts.slice(0, this.#current)]) {
      let link: Link | undefined;
      try {
        link = await Link.open(host, this.server, this.surroundings);
        await link.isolate(isolation);
        return link;
      } catch (error) {
        await link?.close();
        // A name with several addresses fails with an AggregateError, which has only a code.
        const reason = (error as Error).message || String(Reflect.get(error as Error, 'code'));
        reasons.push(`${host}: ${reason}`);
        this.passOver(host, reason);
      }
    }
    throw unreachable(reasons);
  }

  /** Takes a link back. It waits for `ending`, which may still be ending the link's transaction. */
  release(link: Link, ending?: Promise<unknown>): void {
    const returning = Promise.resolve(ending)
      .then(
        () => this.#keep(link),
        () => link.close(),
      )
      .finally(() => this.#returning.delete(returning));
    this.#returning.add(returning);
  }

  /** Moves on to the next host, if this is still the one in use. */
  passOver(host: string, reason: string): void {
    const { hosts } = this.server;
    if (hosts.length === 1 || host !== hosts[this.#current]) return;
    this.#current = (this.#current + 1) % hosts.length;
    this.surroundings.counts.Federated_failovers++;
    this.log.warn(`FEDERATED turns from ${host} to ${hosts[this.#current]}: ${reason}`);
    for (const link of this.#idle.splice(0)) this.release(link);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const link of this.#idle.splice(0)) this.release(link);
    await Promise.all(this.#returning);
  }

  #keep(link: Link): Promise<void> | undefined {
    const isWanted = !this.#isClosed && link.host === this.server.hosts[this.#current];
    if (link.lost || !isWanted || this.#idle.length >= MOST_IDLE_LINKS) return link.close();
    link.setInUse(false);
    this.#idle.push(link);
    return undefined;
  }
}
