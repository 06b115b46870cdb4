import type { Task } from '@handlerton/core';
import type { DictionaryChange } from '../dictionary.ts';

/** Text by key. NULL removes a note. */
export type NoteChanges = Readonly<Record<string, string | null>>;
type NoteMaker = (change: DictionaryChange) => NoteChanges;

/**
 * Notes that are stored in the same record as a change of the catalog. After a crash they tell the binlog, or a
 * replica, which DDL had taken effect.
 */
export class Notes {
  readonly stored: Map<string, string> = new Map();
  /** Those of the task that is running at this instant. */
  readonly #makers: NoteMaker[] = [];

  /** Runs a task, and stores what `make` gives with any change that the task, and no other, makes. */
  *during<T>(task: Task<T>, make: NoteMaker): Task<T> {
    for (let resume = (): IteratorResult<Promise<unknown>, T> => task.next(); ; ) {
      const step = this.#with(make, resume);
      if (step.done) return step.value;
      try {
        const value = yield step.value;
        resume = () => task.next(value);
      } catch (error) {
        resume = () => task.throw(error);
      }
    }
  }

  dueWith(change: DictionaryChange): NoteChanges | undefined {
    return this.#makers.length > 0 ? Object.assign({}, ...this.#makers.map((make) => make(change))) : undefined;
  }

  apply(changes: NoteChanges): void {
    for (const [key, text] of Object.entries(changes)) {
      if (text === null) this.stored.delete(key);
      else this.stored.set(key, text);
    }
  }

  #with<T>(make: NoteMaker, work: () => T): T {
    this.#makers.push(make);
    try {
      return work();
    } finally {
      this.#makers.pop();
    }
  }
}
