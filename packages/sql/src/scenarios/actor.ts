import { SqlError } from '@handlerton/core';
import type { Connection } from '../connection/connection.ts';
import { Transcript } from './transcript.ts';

/** What a statement ended with. */
export interface Answer {
  readonly lines: readonly string[];
  readonly error?: SqlError;
}

/** One of a scenario's connections, which starts a statement and is asked later what became of it. */
export class Actor {
  /** It has started a statement that has not ended. */
  busy = false;
  #answer: Answer | undefined;

  constructor(
    readonly connection: Connection,
    private readonly onAnswer: () => void,
  ) {}

  async start(sql: string): Promise<void> {
    this.busy = true;
    const transcript = new Transcript(sql);
    try {
      await this.connection.query(sql, transcript, false);
      this.#answer = { lines: transcript.lines };
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      this.#answer = { lines: [this.connection.closed ? 'connection lost' : `error ${error.errno}`], error };
    }
    this.busy = false;
    this.onAnswer();
  }

  /** The answer to its statement, once, if it has come. */
  takeAnswer(): Answer | undefined {
    const answer = this.#answer;
    this.#answer = undefined;
    return answer;
  }
}
