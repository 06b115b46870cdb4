import { engineFailed } from '../errors/plugin-errors.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Awaitable } from '../waiting/task.ts';
import { described } from './plain-rows.ts';

/** How the server takes one method of an engine's object. */
export interface Rule {
  /** The server cannot wait for it. */
  readonly atOnce?: boolean;
  /** Other methods that must come with it. */
  readonly needs?: readonly string[];
  /** Checks its result, and gives what the server gets. It throws a `TypeError` to refuse. */
  readonly result?: (result: unknown, args: readonly unknown[]) => unknown;
}

/** A method with no rule may wait, and its result passes as it is. */
export type Rules = Readonly<Record<string, Rule | undefined>>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Stands between the server and one engine or table, so that each failure names the engine and the method. */
export class Guard {
  constructor(
    private readonly engine: string,
    private readonly table?: string,
  ) {}

  /** Runs a step of `method`, and then `finish` on what it gives. Any kind of promise becomes a native one. */
  run<T>(method: string, step: () => unknown, finish: (result: unknown) => Awaitable<T>): Awaitable<T> {
    try {
      const outcome = step();
      if (!isThenable(outcome)) return finish(outcome);
      return Promise.resolve(outcome)
        .then(finish)
        .catch((error) => Promise.reject(this.failure(method, error)));
    } catch (error) {
      throw this.failure(method, error);
    }
  }

  failure(method: string, cause: unknown): SqlError {
    return cause instanceof SqlError ? cause : engineFailed(this.engine, method, this.table, cause);
  }

  /**
   * An object with the same members as `source`, whose methods are guarded.
   *
   * @param what What the source is, such as 'a table'.
   * @param translate Is applied to each argument.
   */
  wrap<T>(
    source: unknown,
    what: string,
    required: readonly string[],
    rules: Rules,
    translate?: (arg: unknown) => unknown,
  ): T {
    if (typeof source !== 'object' || source === null)
      throw new TypeError(`it must give ${what}, not ${described(source)}`);
    const has = (name: string): boolean => typeof Reflect.get(source, name) === 'function';
    const lacking = required.find((name) => !has(name));
    if (lacking) throw new TypeError(`${what} must have the method ${lacking}()`);
    const guarded: Record<string, unknown> = {};
    for (const name of membersOf(source)) {
      const member: unknown = Reflect.get(source, name);
      if (typeof member !== 'function') {
        if (member !== undefined) guarded[name] = member;
        continue;
      }
      const { atOnce, needs, result = (value: unknown) => value } = (Object.hasOwn(rules, name) && rules[name]) || {};
      const missing = needs?.find((other) => !has(other));
      if (missing) throw new TypeError(`${what} with ${name}() must also have the method ${missing}()`);
      guarded[name] = (...args: unknown[]) => {
        const call = (): unknown => member.apply(source, translate ? args.map(translate) : args);
        return this.run(name, atOnce ? () => immediate(call()) : call, (value) => result(value, args));
      };
    }
    return guarded as T;
  }
}

function immediate(outcome: unknown): unknown {
  if (!isThenable(outcome)) return outcome;
  outcome.then(undefined, () => {});
  throw new TypeError('it must answer at once, and so cannot be async or return a promise');
}

function membersOf(source: object): Set<string> {
  const names = new Set<string>();
  for (
    let level = source;
    Object.getPrototypeOf(level) !== null || level === source;
    level = Object.getPrototypeOf(level)
  ) {
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
    if (Object.getPrototypeOf(level) === null) break;
  }
  names.delete('constructor');
  return names;
}
