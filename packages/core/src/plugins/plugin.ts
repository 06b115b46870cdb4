import type { ColumnDefinition } from '../contract/definition.ts';
import type { Engine } from '../contract/engine.ts';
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
  start?(services: Services): Awaitable<StartedPlugin>;
}

/** What a running plugin adds to its database. */
export interface StartedPlugin {
  readonly engines?: readonly Engine[];
  readonly systemTables?: readonly SystemTable[];
  /** Counters for SHOW STATUS, by name. */
  status?(): Readonly<Record<string, Integer | string>>;
  /** The text of SHOW ENGINE name STATUS, for the plugin's engines. */
  report?(): string;
  /** Called after the last connection has ended and every table is closed. */
  stop?(): Awaitable<void>;
}

/** A read-only table whose rows are made when it is read. Tables of one name from several plugins are concatenated. */
export interface SystemTable {
  readonly database: 'information_schema' | 'performance_schema';
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  rows(session: Session): Iterable<Row>;
}
