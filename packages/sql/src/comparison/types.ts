import type { Plugin, VariableValue } from '@handlerton/core';

/** What to compare. With more than one list, each combination is a variant. */
export interface CompareOptions {
  readonly plugins?: readonly Plugin[];
  /** Names of engines. By default all of them, or only the first if `join` or `isolation` is given. */
  readonly engines?: readonly string[];
  /** Any of `nlj`, `bnl`, `bka` and `hash`. */
  readonly join?: readonly string[];
  /** Any of `read-uncommitted`, `read-committed`, `repeatable-read` and `serializable`. */
  readonly isolation?: readonly string[];
  /** Leaves the engines and isolation levels that the text names, where each variant would put in its own. */
  readonly asWritten?: boolean;
  /** System variables, as when a database is opened. */
  readonly variables?: Readonly<Record<string, VariableValue>>;
  /** Where the text is from, for titles, messages and `source`. */
  readonly file?: string;
}

/** The same steps in several variants. Each array that has an item for each variant is in the order of `variants`. */
export interface Comparison {
  readonly variants: readonly Variant[];
  /** Only in the tour. */
  readonly capabilities?: readonly Capability[];
  readonly scenarios: readonly ComparedScenario[];
}

/** One side of a comparison. */
export interface Variant {
  readonly label: string;
  readonly engine: string;
  readonly join?: string;
  readonly isolation?: string;
}

/** One thing that an engine may be able to do, with each variant's answer. */
export interface Capability {
  readonly name: string;
  readonly values: readonly string[];
}

/** A script, or one scenario of a file. */
export interface ComparedScenario {
  readonly title: string;
  readonly steps: readonly ComparedStep[];
  /** One for each variant. */
  readonly totals: readonly Totals[];
}

/** One statement, and what each variant made of it. */
export interface ComparedStep {
  /** From 1. */
  readonly number: number;
  readonly who: string;
  readonly sql: string;
  /** `order` is the same rows in another order. Empty if all variants agree. */
  readonly differences: readonly ('result' | 'order' | 'wait' | 'warnings')[];
  /** One for each variant. */
  readonly outcomes: readonly Outcome[];
}

/** What became of a statement in one variant. */
export interface Outcome {
  /** As in a scenario file, but with rows in the order that they came. Empty if it never ended. */
  readonly lines: readonly string[];
  /** The statement that ran, if the variant put its own engine or isolation level in. */
  readonly sql?: string;
  readonly error?: Problem;
  readonly warnings: readonly Problem[];
  /** The step at which it was sent: a later one than its own if its connection was waiting, or null for never. */
  readonly startedAt: number | null;
  /** The step at which it ended, or null for never. */
  readonly endedAt: number | null;
  /** If it had to wait: for which connections, and in which state if not for a row. */
  readonly wait?: { readonly blockers: readonly string[]; readonly state?: string };
  /** The lines of EXPLAIN FORMAT=TREE, without estimates. */
  readonly plan?: readonly string[];
  readonly handlerCalls: Readonly<Record<string, number>>;
  /** 0 for a statement that waited. */
  readonly milliseconds: number;
  /** The row locks of all connections after this step. */
  readonly locks: readonly LockedPage[];
}

/** An error or a warning. */
export interface Problem {
  readonly errno: number;
  readonly message: string;
}

/** A page of an index: its locked records and their neighbours, in order. */
export interface LockedPage {
  readonly table: string;
  readonly index: string;
  readonly records: readonly LockedRecord[];
}

/** A record of an index. */
export interface LockedRecord {
  /** From 1. Where numbers are missing, records with no locks were left out. */
  readonly position: number;
  /** Null for the end of the page. */
  readonly key: string | null;
  readonly deleted: boolean;
  /** A mode is as in performance_schema.data_locks. */
  readonly locks: readonly { readonly who: string; readonly mode: string; readonly waiting: boolean }[];
}

/** What a whole scenario cost in one variant. */
export interface Totals {
  readonly milliseconds: number;
  readonly handlerCalls: Readonly<Record<string, number>>;
  /** The files of the tables, after a clean shutdown. */
  readonly diskBytes: number;
}
