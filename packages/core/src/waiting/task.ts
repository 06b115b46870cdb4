/**
 * How work waits.
 *
 * One thread serves every connection, and most calls can answer at once. So a call returns its result, or a promise
 * only when it has to wait. Code with several such steps is a generator, a `Task`: it runs synchronously, and is
 * suspended only when a step really gave a promise.
 */

/** A result that is ready, or a native promise of it. */
export type Awaitable<T> = T | Promise<T>;

/** A coroutine. It yields the promises that it waits for, and is resumed with their results. */
export type Task<T> = Generator<Promise<unknown>, T, unknown>;

/**
 * Within a task, the result of a call that may have to wait.
 *
 * @example
 * const row = yield* resultOf(cursor.next());
 */
export function* resultOf<T>(outcome: Awaitable<T>): Task<T> {
  return outcome instanceof Promise ? ((yield outcome) as T) : outcome;
}

/**
 * Runs a task. If it never waits, its result is returned, or its error thrown, before `runTask` returns.
 *
 * @example
 * insert(row, context) { return runTask(this.lockAndInsert(row, context)); }
 */
export function runTask<T>(task: Task<T>): Awaitable<T> {
  const step = task.next();
  return step.done ? step.value : finish(task, step.value);
}

async function finish<T>(task: Task<T>, first: Promise<unknown>): Promise<T> {
  for (let pending = first; ; ) {
    let resume: () => IteratorResult<Promise<unknown>, T>;
    try {
      const value = await pending;
      resume = () => task.next(value);
    } catch (error) {
      resume = () => task.throw(error);
    }
    const step = resume();
    if (step.done) return step.value;
    pending = step.value;
  }
}
