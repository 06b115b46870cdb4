import type { Wait } from '@handlerton/core';
import type { LockOwner } from './record-lock.ts';

interface Request {
  readonly owner: LockOwner;
  wait?: Wait;
}

/** A table's AUTO-INC lock: exclusive, first come first served, and held to the end of a statement. */
export class StatementLock {
  /** The holder, and then those who wait. */
  private readonly queue: Request[] = [];

  constructor(readonly spaceId: number) {}

  get owners(): LockOwner[] {
    return this.queue.map((request) => request.owner);
  }

  get taken(): boolean {
    return this.queue.length > 0;
  }

  isHeldBy(owner: LockOwner): boolean {
    return this.queue.length > 0 && this.queue[0].owner === owner;
  }

  acquire(owner: LockOwner): Promise<void> | undefined {
    const request: Request = { owner };
    if (this.queue.push(request) === 1) return undefined;
    const wait = owner.block({
      blockers: () => this.owners.slice(0, this.queue.indexOf(request)),
      withdraw: () => this.release(owner),
    });
    request.wait = wait;
    if (this.isHeldBy(owner)) wait.granted();
    return wait.promise;
  }

  release(owner: LockOwner): void {
    const place = this.queue.findIndex((request) => request.owner === owner);
    if (place >= 0) this.queue.splice(place, 1);
    if (place === 0) this.queue.at(0)?.wait?.granted();
  }
}
