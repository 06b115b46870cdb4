import type { LockOwner } from '../lock/record-lock.ts';
import type { SystemSpace } from '../undo/system-space.ts';
import type { UndoSegment } from '../undo/undo-segment.ts';
import { ReadView } from './read-view.ts';

/** The stored bound on ids is raised by this much at a time. */
const ID_STEP = 1024;

/**
 * Who is writing, and who still reads what. Transaction ids and commit numbers come from one counter, so a view's
 * high mark also tells which commits came before it.
 */
export class TransactionSystem {
  /** The transactions that have written and not ended, by ascending id. */
  readonly writers: Map<number, LockOwner> = new Map();
  nextId: number;
  private idBound: number;
  /** The views in use, oldest first. */
  private readonly views: ReadView[] = [];
  /** The view of this moment, until the next commit outdates it. */
  private latest: ReadView | undefined = undefined;
  private readonly idleSegments: UndoSegment[] = [];

  constructor(readonly systemSpace: SystemSpace) {
    this.nextId = this.idBound = systemSpace.idBound;
  }

  get openViews(): number {
    return this.views.reduce((sum, view) => sum + view.users, 0);
  }

  get currentView(): ReadView {
    this.latest ??= new ReadView([...this.writers.keys()], this.nextId);
    return this.latest;
  }

  /** What every reader, present or future, can see. */
  get oldestView(): ReadView {
    return this.views.length > 0 ? this.views[0] : this.currentView;
  }

  /** No transaction with a lower id is active. */
  get lowestActiveId(): number {
    return this.currentView.lowMark;
  }

  /** Whether a commit came before every view that is open. */
  precedesAllViews(commitNumber: number): boolean {
    return this.views.length === 0 || commitNumber < this.views[0].highMark;
  }

  openView(): ReadView {
    const view = this.currentView;
    if (view.users++ === 0) this.views.push(view);
    return view;
  }

  closeView(view: ReadView): void {
    if (--view.users > 0) return;
    const { views } = this;
    if (views[views.length - 1] === view) views.pop();
    else views.splice(views.indexOf(view), 1);
  }

  takeId(): number {
    if (this.nextId >= this.idBound) {
      this.systemSpace.raiseIdBound(this.nextId + ID_STEP);
      this.idBound = this.nextId + ID_STEP;
    }
    return this.nextId++;
  }

  /** An id that later views see and earlier ones do not, to date a new table or index. */
  markMoment(): number {
    this.latest = undefined;
    return this.takeId();
  }

  takeSegment(): UndoSegment {
    return this.idleSegments.pop() ?? this.systemSpace.addSegment();
  }

  returnSegment(segment: UndoSegment): void {
    this.idleSegments.push(segment);
  }

  /** At a clean stop. */
  dropSecrets(): void {
    for (const segment of this.idleSegments) segment.dropSecrets();
  }

  /** From now on, new views see what the transaction did. */
  retire(id: number): void {
    this.writers.delete(id);
    this.latest = undefined;
  }
}
