/**
 * A server's life as a replica:
 *
 *     source ──▶ receiver ──▶ relay log ──▶ applier ──▶ tables, and the position that has been applied
 *
 * The applied position is the only one that has to be right after a crash. All else follows from it.
 */
import { runTask, type Task } from '@handlerton/core';
import { type LogHome, LogSeries } from '../binlog/files/log-series.ts';
import { comparePositions, type LogPosition } from '../binlog/format/event.ts';
import { FIRST_EVENT } from '../binlog/format/header.ts';
import type { Server } from '../connection/server.ts';
import { notAReplica, replicaMustStop } from '../errors/replication.ts';
import type { SourceOptionsNode, ReplicaThread as ThreadName } from '../parser/syntax/index.ts';
import type { SharedParts } from '../session/shared-parts.ts';
import { AppliedPosition } from './apply/applied-position.ts';
import { Applier } from './apply/applier.ts';
import { SourceTemporaries } from './apply/source-temporaries.ts';
import { connectInternally } from './internal-client.ts';
import { Receiver } from './receive/receiver.ts';
import { RelayLog } from './receive/relay-log.ts';
import { ReplicaThread } from './replica-thread.ts';
import { checkedOptions, DEFAULT_SOURCE, loadSource, type SourceSettings, saveSource } from './source-settings.ts';

/** The start of the source's oldest file. */
const BEGINNING: LogPosition = { file: '', position: FIRST_EVENT };

export class Replica {
  source: SourceSettings | undefined;
  relay: RelayLog | undefined;
  until: LogPosition | undefined;
  readonly receiver: ReplicaThread<Receiver> = new ReplicaThread((error) => this.#ended('receiver', error));
  readonly applier: ReplicaThread<Applier> = new ReplicaThread((error) => this.#ended('applier', error));
  readonly #temporaries = new SourceTemporaries();
  /** Commands take turns. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly shared: SharedParts,
  ) {}

  /** Reads what an earlier run has left. */
  open(): Promise<void> {
    return this.#inTurn(async () => {
      const source = loadSource(this.shared.vfs);
      if (!source) return;
      const applied = await this.#withPosition((position) => position.read());
      this.relay = new RelayLog(this.#home, applied ?? BEGINNING, true);
      if (!applied) await this.#moveTo(BEGINNING);
      this.source = source;
    });
  }

  changeSource(options: SourceOptionsNode): Promise<void> {
    const { log_file: file, log_pos: position, ...given } = checkedOptions(options);
    return this.#inTurn(async () => {
      this.#requireStopped();
      const source = { ...(this.source ?? DEFAULT_SOURCE), ...given };
      // As in MySQL, naming a host or a port means another server, whose positions are its own.
      const before = 'host' in given || 'port' in given ? BEGINNING : (this.relay?.applied.source ?? BEGINNING);
      const start = {
        file: file ?? before.file,
        position: Math.max(position ?? (file === undefined ? before.position : 0), FIRST_EVENT),
      };
      // Between the two writes, a crash must not leave one server's address with another's position.
      saveSource(this.shared.vfs, undefined);
      this.source = undefined;
      await this.#moveTo(start);
      saveSource(this.shared.vfs, source);
      this.source = source;
    });
  }

  start(threads: readonly ThreadName[], until?: LogPosition): Promise<void> {
    return this.#inTurn(async () => {
      const { source, relay } = this;
      if (!source?.host || !relay) throw notAReplica();
      if (threads.includes('receiver'))
        this.receiver.start((signal) => new Receiver(source, relay, this.shared.globals, signal));
      if (!threads.includes('applier')) return;
      this.applier.start((signal) => {
        const connection = connectInternally(this.server, () => void this.applier.stop());
        this.until = until;
        return new Applier(connection, {
          relay,
          temporaries: this.#temporaries,
          delaySeconds: source.delay,
          until,
          signal,
        });
      });
    });
  }

  stop(threads: readonly ThreadName[]): Promise<void> {
    return this.#inTurn(async () => void (await Promise.all(threads.map((name) => this[name].stop()))));
  }

  /** Forgets the position, and with `all` the source too. */
  reset(all: boolean): Promise<void> {
    return this.#inTurn(async () => {
      this.#requireStopped();
      if (!this.source) return;
      if (!all) return this.#moveTo(BEGINNING);
      saveSource(this.shared.vfs, undefined);
      this.source = undefined;
      await this.#moveTo(undefined);
    });
  }

  /** Resolves to the count of groups that it waited for, -1 after the time, or NULL if the applier is not running. */
  waitFor(wanted: LogPosition, seconds: number, signal: AbortSignal): Promise<number | null> {
    const { relay } = this;
    if (!relay) return Promise.resolve(null);
    return new Promise((resolve) => {
      let groups = -1;
      const end = (result: number | null): void => {
        relay.watchers.delete(check);
        clearTimeout(timer);
        resolve(result);
      };
      const check = (): void => {
        const { source } = relay.applied;
        groups++;
        if (!this.applier.running) end(null);
        else if (source.file !== '' && comparePositions(source, wanted) >= 0) end(groups);
      };
      const timer = seconds > 0 ? setTimeout(end, Math.min(seconds * 1000, 2 ** 31 - 1), -1) : undefined;
      signal.addEventListener('abort', () => end(null));
      relay.watchers.add(check);
      check();
    });
  }

  async close(): Promise<void> {
    await this.stop(['receiver', 'applier']);
    this.relay?.close();
  }

  get #home(): LogHome {
    return { vfs: this.shared.vfs, settings: this.shared.globals, keyring: this.shared.keyring };
  }

  async #moveTo(start: LogPosition | undefined): Promise<void> {
    this.relay?.close();
    this.relay = undefined;
    this.receiver.failure = this.applier.failure = this.receiver.work = undefined;
    const old = new LogSeries(this.#home, String(this.shared.globals.get('relay_log')));
    old.removeFirst(old.names.length);
    await this.#withPosition((position) => position.reset(start));
    this.relay = start && new RelayLog(this.#home, start, false);
  }

  async #withPosition<T>(work: (position: AppliedPosition) => Task<T>): Promise<T> {
    const connection = connectInternally(this.server);
    try {
      return await runTask(work(new AppliedPosition(connection)));
    } finally {
      await connection.close();
    }
  }

  #requireStopped(): void {
    if (this.receiver.running || this.applier.running) throw replicaMustStop();
  }

  #ended(thread: ThreadName, error: unknown): void {
    if (error) this.shared.log.error(`The replica's ${thread} has stopped: ${(error as Error).message}`);
    if (thread === 'applier') for (const watcher of this.relay?.watchers ?? []) watcher();
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }
}
