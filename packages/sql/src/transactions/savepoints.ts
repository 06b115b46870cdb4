import { noSavepointsIn, noSuchSavepoint } from '../errors/transactions.ts';
import { hasSavepoints, type Participant } from './participant.ts';
import type { TransactionLog } from './transaction-log.ts';

interface Savepoint {
  /** In lower case. */
  readonly name: string;
  /** Each engine's own mark, and the binlog's. An engine that joined later has none. */
  readonly marks: ReadonlyMap<Participant | TransactionLog, unknown>;
}

/** The named savepoints of a transaction, oldest first. */
export class Savepoints {
  readonly #list: Savepoint[] = [];

  /** Sets a savepoint, in place of any that has the name. */
  set(name: string, participants: readonly Participant[], log: TransactionLog | undefined): void {
    const marks = new Map<Participant | TransactionLog, unknown>(log && [[log, log.savepoint()]]);
    for (const participant of participants) {
      if (!hasSavepoints(participant.transaction)) throw noSavepointsIn(participant.engine.name);
      marks.set(participant, participant.transaction.savepoint());
    }
    const earlier = this.#find(name);
    if (earlier >= 0) this.#list.splice(earlier, 1);
    this.#list.push({ name: name.toLowerCase(), marks });
  }

  /** Forgets the savepoints after this one, and gives its marks. */
  returnTo(name: string): Savepoint['marks'] {
    const place = this.#placeOf(name);
    this.#list.length = place + 1;
    return this.#list[place].marks;
  }

  /** Forgets this savepoint and those after it. */
  release(name: string): void {
    this.#list.length = this.#placeOf(name);
  }

  clear(): void {
    if (this.#list.length > 0) this.#list.length = 0;
  }

  #placeOf(name: string): number {
    const place = this.#find(name);
    if (place < 0) throw noSuchSavepoint(name);
    return place;
  }

  #find(name: string): number {
    return this.#list.findIndex((savepoint) => savepoint.name === name.toLowerCase());
  }
}
