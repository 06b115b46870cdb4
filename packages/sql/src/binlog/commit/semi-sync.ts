import type { Log, Settings } from '@handlerton/core';
import { comparePositions, type LogPosition } from '../format/event.ts';

/**
 * Holds a commit back, after the binlog's sync and before the engines', until enough replicas have received it. After
 * a timeout commits stop waiting, until the replicas have caught up again.
 */
export class SemiSync {
  /** How far each semi-synchronous replica has acknowledged. */
  readonly #replicas = new Map<object, LogPosition>();
  /** The end of the latest group of commits. */
  #wanted: LogPosition | undefined;
  #lagging = false;
  /** Ends the one wait that there can be. */
  #release: (() => void) | undefined;
  #stopping = false;
  readonly #counts = { yes_tx: 0, no_tx: 0, no_times: 0 };

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    settings.watch('rpl_semi_sync_source_wait_for_replica_count', () => this.#check());
    settings.watch('rpl_semi_sync_source_enabled', () => {
      this.#lagging = false;
      if (!this.enabled) this.#release?.();
    });
  }

  get enabled(): boolean {
    return this.settings.get('rpl_semi_sync_source_enabled') === true;
  }

  acknowledge(replica: object, position: LogPosition): void {
    this.#replicas.set(replica, position);
    this.#check();
  }

  leave(replica: object): void {
    this.#replicas.delete(replica);
  }

  /** The positions have started again. */
  forget(): void {
    this.#replicas.clear();
    this.#wanted = undefined;
  }

  wait(end: LogPosition, commits: number): Promise<void> | undefined {
    if (!this.enabled) return undefined;
    this.#wanted = end;
    const count = (): undefined => {
      this.#counts[this.#isAcknowledged() ? 'yes_tx' : 'no_tx'] += commits;
    };
    if (this.#lagging || this.#stopping || this.#isAcknowledged()) return count();
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.#timeOut(), this.settings.get('rpl_semi_sync_source_timeout') as number);
      this.#release = () => {
        this.#release = undefined;
        clearTimeout(timer);
        resolve(count());
      };
    });
  }

  /** The server is stopping, and its replicas are being cut off. */
  stop(): void {
    this.#stopping = true;
    this.#release?.();
  }

  status(): Record<string, number | string> {
    const values = {
      ...this.#counts,
      clients: this.#replicas.size,
      status: this.enabled && !this.#lagging ? 'ON' : 'OFF',
    };
    const named = (side: string) =>
      Object.entries(values).map(([name, value]) => [`Rpl_semi_sync_${side}_${name}`, value]);
    return Object.fromEntries([...named('source'), ...named('master')]);
  }

  #isAcknowledged(): boolean {
    const wanted = this.#wanted;
    const have = [...this.#replicas.values()].filter((position) => !wanted || comparePositions(position, wanted) >= 0);
    return have.length >= (this.settings.get('rpl_semi_sync_source_wait_for_replica_count') as number);
  }

  #check(): void {
    if (!this.#isAcknowledged()) return;
    this.#lagging = false;
    this.#release?.();
  }

  #timeOut(): void {
    this.log.warn('No replica acknowledged a commit in time, so commits will not wait until one has caught up');
    this.#lagging = true;
    this.#counts.no_times++;
    this.#release?.();
  }
}
