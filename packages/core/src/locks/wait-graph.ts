/**
 * Who waits for whom, across every kind of lock in a database.
 *
 * The edges are not stored. A waiter's request names its blockers when asked, so they are never stale. A cycle can only
 * be closed by a new wait, and so each new wait searches for a way back to itself. It may close several cycles at once,
 * so victims are chosen until none is left.
 */
import type { Session, Wait, WaitRequest } from '../contract/session.ts';
import type { SqlError } from '../errors/sql-error.ts';
import { deadlock, lockWaitTimeout } from '../errors/storage-errors.ts';

/** The longest delay that `setTimeout` can count. The default `lock_wait_timeout` is longer. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

interface Waiter {
  readonly session: Session;
  readonly request: WaitRequest;
  readonly resolve: () => void;
  readonly reject: (error: SqlError) => void;
  timer: ReturnType<typeof setTimeout> | undefined;
  /** The last search that reached this waiter, and the waiter that it came from. */
  search: number;
  reachedFrom: Waiter | undefined;
}

/**
 * The waits of one database, with their timeouts and deadlocks. It is what `Session.wait` is made of.
 *
 * @example
 * const session: Session = { …, wait: (request) => graph.wait(session, request) };
 */
export class WaitGraph {
  readonly #waiters = new Map<Session, Waiter>();
  readonly #listeners = new Set<(session: Session) => void>();
  #searches = 0;

  /** A session waits for one thing at a time. */
  wait(session: Session, request: WaitRequest): Wait {
    if (this.#waiters.has(session)) throw new Error(`Connection ${session.id} is already waiting for a lock`);
    const { promise, resolve, reject } = deferred();
    const waiter: Waiter = { session, request, resolve, reject, timer: undefined, search: 0, reachedFrom: undefined };
    this.#waiters.set(session, waiter);
    if (request.detectDeadlocks !== false) this.#breakCycles(waiter);
    if (this.#isWaiting(waiter)) {
      this.#failAfter(waiter, request.timeoutSeconds * 1000);
      // A victim's withdrawal may have freed the lock, which the caller can only say once this has returned.
      if (this.#listeners.size > 0) queueMicrotask(() => this.#announce(waiter));
    }
    return { promise, granted: () => this.#grant(waiter) };
  }

  /** Fails the session's wait, if it has one. */
  interrupt(session: Session, error: SqlError): void {
    const waiter = this.#waiters.get(session);
    if (waiter) this.#fail(waiter, error);
  }

  /** What the session is waiting for. */
  waitOf(session: Session): WaitRequest | undefined {
    return this.#waiters.get(session)?.request;
  }

  /** Calls `listener` soon after a session starts a wait that does not end at once. Returns a function that stops this. */
  onBlocked(listener: (session: Session) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  #breakCycles(newest: Waiter): void {
    while (this.#isWaiting(newest)) {
      const cycle = this.#cycleThrough(newest);
      if (!cycle) return;
      const weights = cycle.map(({ request }) => request.weight());
      const victim = cycle[weights.indexOf(weights.reduce((least, weight) => Math.min(least, weight)))];
      victim.request.onDeadlock?.(cycle.map(({ session }) => session));
      this.#fail(victim, deadlock());
    }
  }

  /** Breadth first, so that the cycle is a shortest one, and holds nobody who merely stands in the same queue. */
  #cycleThrough(start: Waiter): Waiter[] | undefined {
    const search = ++this.#searches;
    const reached = [start];
    start.reachedFrom = undefined;
    for (const waiter of reached) {
      for (const session of waiter.request.blockers()) {
        const blocker = this.#waiters.get(session);
        if (!blocker || blocker.search === search || blocker === waiter) continue;
        if (blocker === start) return pathTo(waiter);
        blocker.search = search;
        blocker.reachedFrom = waiter;
        if (blocker.request.detectDeadlocks !== false) reached.push(blocker);
      }
    }
    return undefined;
  }

  #failAfter(waiter: Waiter, milliseconds: number): void {
    const rest = milliseconds - LONGEST_TIMER_MILLISECONDS;
    const expire = (): void => (rest > 0 ? this.#failAfter(waiter, rest) : this.#fail(waiter, lockWaitTimeout()));
    waiter.timer = setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER_MILLISECONDS));
  }

  #announce(waiter: Waiter): void {
    if (this.#isWaiting(waiter)) for (const listener of this.#listeners) listener(waiter.session);
  }

  #grant(waiter: Waiter): void {
    if (this.#remove(waiter)) waiter.resolve();
  }

  #fail(waiter: Waiter, error: SqlError): void {
    if (!this.#remove(waiter)) return;
    waiter.reject(error);
    waiter.request.withdraw();
  }

  #remove(waiter: Waiter): boolean {
    clearTimeout(waiter.timer);
    waiter.reachedFrom = undefined;
    return this.#isWaiting(waiter) && this.#waiters.delete(waiter.session);
  }

  #isWaiting(waiter: Waiter): boolean {
    return this.#waiters.get(waiter.session) === waiter;
  }
}

function pathTo(last: Waiter): Waiter[] {
  const path: Waiter[] = [];
  for (let waiter: Waiter | undefined = last; waiter; waiter = waiter.reachedFrom) path.push(waiter);
  return path.reverse();
}

function deferred(): Pick<Waiter, 'resolve' | 'reject'> & { readonly promise: Promise<void> } {
  let resolve = (): void => {};
  let reject: Waiter['reject'] = () => {};
  const promise = new Promise<void>((onGranted, onFailed) => {
    resolve = onGranted;
    reject = onFailed;
  });
  // The wait can fail before its caller has looked at the promise.
  promise.catch(() => {});
  return { promise, resolve, reject };
}
