import type { Session } from '@handlerton/core';
import type { Identity } from '../accounts/identity.ts';
import type { HeldLocks } from '../transactions/metadata/held-locks.ts';
import { addCounters, type Counters, newCounters } from './counters.ts';
import type { Activity } from './running/activity.ts';

/** A connection, as the others see it. */
export interface Client extends Session {
  readonly user: string;
  readonly host: string;
  readonly identity: Identity;
  readonly database: string | undefined;
  readonly activity: Activity;
  readonly counters: Counters;
  readonly locks: HeldLocks;
  kill(what: 'query' | 'connection'): void;
}

/** The open connections of a database, and the totals of those that have been. */
export class ClientList {
  /** The id that was last handed out, and so the number of connections there have been. */
  lastId = 0;
  mostAtOnce = 0;
  readonly #clients = new Map<number, Client>();
  readonly #past = newCounters();

  get size(): number {
    return this.#clients.size;
  }

  newId(): number {
    return ++this.lastId;
  }

  add(client: Client): void {
    this.#clients.set(client.id, client);
    this.mostAtOnce = Math.max(this.mostAtOnce, this.size);
  }

  remove(client: Client): void {
    this.flushCounters(client);
    this.#clients.delete(client.id);
  }

  find(id: number): Client | undefined {
    return this.#clients.get(id);
  }

  all(): Client[] {
    return [...this.#clients.values()];
  }

  /** Sets a connection's counters to zero, and leaves the totals as they are. */
  flushCounters({ counters }: Client): void {
    addCounters(this.#past, counters);
    Object.assign(counters, newCounters());
  }

  totals(): Counters {
    const totals = { ...this.#past };
    for (const { counters } of this.#clients.values()) addCounters(totals, counters);
    return totals;
  }
}
