import type { ColumnDefinition } from '../contract/definition.ts';
import type { Engine } from '../contract/engine.ts';
import type { PlainEngine, PlainRow } from '../contract/plain.ts';
import type { Session } from '../contract/session.ts';
import type { VariableDefinition } from '../contract/variables.ts';
import type { Integer } from '../values/integer.ts';
import type { Row } from '../values/value.ts';
import type { Awaitable } from '../waiting/task.ts';
import type { Provider, Services } from './services.ts';

/**
 * Something that a database is composed of. Plugins start in the order given, and stop in reverse.
 * One plugin object may serve several databases, so its state belongs in what `start` returns.
 *
 * @example
 * const plugin: Plugin = { name: 'csv', start: (services) => ({ engines: [new CsvEngine(services.get(VFS))] }) };
 */
export interface Plugin {
  readonly name: string;
  readonly variables?: readonly VariableDefinition[];
  /** Services for itself and for others. A later plugin's provider replaces an earlier one for the same token. */
  readonly provides?: readonly Provider[];
  start?(services: Services): Awaitable<PluginParts | undefined>;
}

/** What a plugin's `start` gives. Its engines and tables may be plain. */
export type PluginParts = StartedPlugin<Engine | PlainEngine, PlainRow>;

/** What a running plugin adds to its database. */
export interface StartedPlugin<E = Engine, R = Row> {
  readonly engines?: readonly E[];
  readonly functions?: readonly SqlFunction[];
  readonly systemTables?: readonly SystemTable<R>[];
  /** Counters for SHOW STATUS, by name. */
  status?(): Readonly<Record<string, Integer | string>>;
  /** The text of SHOW ENGINE name STATUS, for the plugin's engines. */
  report?(): string;
  /** Called after the last connection has ended and every table is closed. */
  stop?(): Awaitable<void>;
}

/** A read-only table whose rows are made when it is read. Tables of one name from several plugins are concatenated. */
export interface SystemTable<R = Row> {
  readonly database: 'information_schema' | 'performance_schema';
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  rows(session: Session): Iterable<R>;
}

/** An `Integer`, a number, a string or a `Uint8Array`. */
export type SqlFunctionType = 'integer' | 'double' | 'text' | 'bytes';

/**
 * A function for SQL. Arguments are converted to the types that it takes. If one is NULL, so is the result.
 *
 * @example
 * { name: 'slug', takes: ['text'], gives: 'text', deterministic: true, compute: (title) => title.replaceAll(' ', '-') }
 */
export interface SqlFunction {
  /** Matched without regard to case. It may not be that of a built-in function. */
  readonly name: string;
  readonly takes: readonly SqlFunctionType[];
  readonly gives: SqlFunctionType;
  /** The same arguments always give the same result, so it may be called less often. */
  readonly deterministic?: boolean;
  /** It is called with NULL arguments too. */
  readonly acceptsNull?: boolean;
  /** It returns a promise. An async function need not say so. */
  readonly waits?: boolean;
  compute(...args: never[]): unknown;
}
