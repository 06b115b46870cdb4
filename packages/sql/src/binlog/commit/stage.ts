import { resultOf, runTask, type Task } from '@handlerton/core';

/** A queue whose items are worked on together: all that arrive during one round make the next. */
export class Stage<T> {
  queue: T[] = [];
  #running = false;

  /**
   * @param work It must not throw.
   * @param gather Says how long to wait for more items before a round.
   */
  constructor(
    private readonly work: (items: T[]) => Task<void>,
    private readonly gather?: () => Promise<void> | undefined,
  ) {}

  add(item: T): void {
    this.queue.push(item);
    if (!this.#running) runTask(this.#run());
  }

  *#run(): Task<void> {
    this.#running = true;
    while (this.queue.length > 0) {
      yield* resultOf(this.gather?.());
      const items = this.queue;
      this.queue = [];
      yield* this.work(items);
    }
    this.#running = false;
  }
}
