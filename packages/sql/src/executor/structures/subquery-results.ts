import type { Value } from '@handlerton/core';

const MOST_RESULTS = 50_000;
/** After this many results, they are kept only if they have been asked for again this often. */
const [TRIAL_RESULTS, TRIAL_HITS] = [2000, 100];

type Level = Map<Value, Level | Value>;

/** What a correlated subquery has given, by the outer values that it read. Those match only if they are identical. */
export class SubqueryResults {
  #results: Level | undefined = new Map();
  #size = 0;
  #hits = 0;

  get(outer: readonly Value[]): Value | undefined {
    let found: Level | Value | undefined = this.#results;
    for (let i = 0; i < outer.length && found !== undefined; i++) found = (found as Level).get(outer[i]);
    if (found !== undefined) this.#hits++;
    return found as Value | undefined;
  }

  /** Gives the result back. */
  keep(outer: readonly Value[], result: Value): Value {
    if (++this.#size === TRIAL_RESULTS && this.#hits < TRIAL_HITS) this.#results = undefined;
    if (this.#results === undefined || this.#size > MOST_RESULTS) return result;
    let level = this.#results;
    for (const value of outer.slice(0, -1)) {
      if (!level.has(value)) level.set(value, new Map());
      level = level.get(value) as Level;
    }
    level.set(outer[outer.length - 1], result);
    return result;
  }
}
