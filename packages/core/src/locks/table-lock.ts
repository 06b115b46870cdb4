/**
 * A lock on a whole table, held for one statement.
 *
 *     held \ wanted   read   append   write
 *     read             yes    yes      no
 *     append           yes    no       no
 *     write            no     no       no
 *
 * Writers go first: one that waits holds back the readers that come after it, unless its connection has
 * `low_priority_updates` set. An append that the table cannot take beside readers is a write.
 */
import type { TableLockMode } from '../contract/capabilities.ts';
import type { Session, Wait } from '../contract/session.ts';
import type { Awaitable } from '../waiting/task.ts';

/** Decides which statements may use one table at the same time. `TableLock` is the built-in example. */
export interface LockPolicy {
  /** Waits, through `Session.wait`, until the statement may go on. A session holds at most one lock on the table. */
  acquire(mode: TableLockMode, session: Session): Awaitable<void>;
  release(session: Session): void;
  /** The mode that a session was granted. */
  modeOf(session: Session): TableLockMode | undefined;
}

/** How many locks were granted at once, and how many after a wait. */
export interface LockCounts {
  immediate: number;
  waited: number;
}

/** What `TableLock` takes. */
export interface TableLockOptions {
  /** Whether rows can be added now without disturbing readers. By default they never can. */
  canAppend?(hasReaders: boolean): boolean;
  /** Called as each lock is granted, before any other statement runs. */
  onGrant?(mode: TableLockMode, session: Session): void;
  /** Counters to add to. */
  readonly counts?: LockCounts;
}

interface Request {
  readonly session: Session;
  readonly mode: TableLockMode;
  readonly yields: boolean;
  wait?: Wait;
}

/**
 * Many readers or one writer, with writers first.
 *
 * @example
 * assembleEngine({ name: 'SCRATCH', stores: new RowHeaps(), lock: () => new TableLock() });
 */
export class TableLock implements LockPolicy {
  readonly #readers = new Set<Session>();
  #writer: Session | undefined;
  #writerMode: TableLockMode = 'write';
  #queue: Request[] = [];

  constructor(private readonly options: TableLockOptions = {}) {}

  acquire(mode: TableLockMode, session: Session): Awaitable<void> {
    const { counts } = this.options;
    const contended = this.#writer !== undefined || (mode === 'read' ? this.#queue.length : this.#readers.size) > 0;
    const yields = contended && mode !== 'read' && session.variable('low_priority_updates') === true;
    const request: Request = { session, mode, yields };
    if (!contended || this.#blockers(request).length === 0) {
      if (counts) counts.immediate++;
      return this.#grant(request);
    }
    if (counts) counts.waited++;
    return this.#wait(request);
  }

  release(session: Session): void {
    if (this.#writer === session) this.#writer = undefined;
    else this.#readers.delete(session);
    if (this.#queue.length > 0) this.#grantWaiting();
  }

  modeOf(session: Session): TableLockMode | undefined {
    if (this.#writer === session) return this.#writerMode;
    return this.#readers.has(session) ? 'read' : undefined;
  }

  #wait(request: Request): Promise<void> {
    const { session } = request;
    const timeoutSeconds = Number(session.variable('lock_wait_timeout'));
    this.#queue.push(request);
    request.wait = session.wait({
      state: 'Waiting for table level lock',
      timeoutSeconds,
      blockers: () => this.#blockers(request),
      weight: () => 0,
      withdraw: () => {
        this.#dequeue(request);
        this.#grantWaiting();
      },
    });
    // The victim of a deadlock may have left the way free before there was a wait to end.
    if (this.modeOf(session)) request.wait.granted();
    return request.wait.promise;
  }

  #effectiveMode({ mode, yields }: Request): TableLockMode {
    return mode === 'append' && (yields || !this.options.canAppend?.(this.#readers.size > 0)) ? 'write' : mode;
  }

  #blockers(request: Request): Session[] {
    const mode = this.#effectiveMode(request);
    const blockers = mode === 'write' ? [...this.#readers] : [];
    if (this.#writer && (mode !== 'read' || this.#writerMode === 'write')) blockers.push(this.#writer);
    let ahead = true;
    for (const other of this.#queue) {
      if (other === request) ahead = false;
      else if (this.#goesFirst(other, request, ahead)) blockers.push(other.session);
    }
    return blockers;
  }

  #goesFirst(other: Request, request: Request, cameFirst: boolean): boolean {
    if (request.mode === 'read') return !other.yields && this.#effectiveMode(other) === 'write';
    if (other.mode === 'read') return request.yields;
    return other.yields === request.yields ? cameFirst : request.yields;
  }

  #grantWaiting(): void {
    while (!this.#writer || this.#writerMode === 'append') {
      const request = this.#queue.find((waiting) => this.#blockers(waiting).length === 0);
      if (!request) return;
      this.#dequeue(request);
      this.#grant(request);
      request.wait?.granted();
    }
  }

  #dequeue(request: Request): void {
    this.#queue = this.#queue.filter((other) => other !== request);
  }

  #grant(request: Request): void {
    const mode = this.#effectiveMode(request);
    if (mode === 'read') {
      this.#readers.add(request.session);
    } else {
      this.#writer = request.session;
      this.#writerMode = mode;
    }
    this.options.onGrant?.(mode, request.session);
  }
}
