/**
 * How far the source's binlog has been applied. It is one row of a table, so that it commits with the data. DDL is in
 * no such transaction, so the catalog's record of it carries a note that names its event.
 */
import type { Task } from '@handlerton/core';
import type { LogPosition } from '../../binlog/format/event.ts';
import { literalText } from '../../binlog/literal-text.ts';
import { REPLICA_DATABASE } from '../../catalog/catalog.ts';
import type { Connection } from '../../connection/connection.ts';
import { quoteIdentifier } from '../../parser/quoting.ts';
import { unlogged } from '../internal-client.ts';

const TABLE = `${REPLICA_DATABASE}.applied`;
const NOTE = 'replica';
const NAME = { kind: 'text', form: 'varying', length: 512, collation: 'utf8mb4_bin' } as const;

export class AppliedPosition {
  constructor(private readonly connection: Connection) {}

  *read(): Task<LogPosition | undefined> {
    if (!this.connection.session.catalog.relation(REPLICA_DATABASE, 'applied')) return undefined;
    const [row] = yield* this.#run(`SELECT file, position FROM ${TABLE}`);
    return row && { file: row[0] as string, position: row[1] as number };
  }

  /** Within the transaction that it is the end of, or else by itself. */
  *advance({ file, position }: LogPosition): Task<void> {
    yield* this.#run(`UPDATE ${TABLE} SET file = ${nameText(file)}, position = ${position} WHERE id = 1`);
  }

  /** Starts anew, durably, from a position or from none. */
  *reset(start: LogPosition | undefined): Task<void> {
    const { catalog, engines } = this.connection.session;
    catalog.removeNote(NOTE, 'synced');
    if (!start) return void (yield* this.#run(`DROP DATABASE IF EXISTS ${REPLICA_DATABASE}`));
    const engine = engines.all.find((each) => 'begin' in each && !each.traits?.external) ?? engines.all[0];
    const columns = 'id INT PRIMARY KEY, file VARCHAR(512) NOT NULL, position INT UNSIGNED NOT NULL';
    yield* this.#run(`CREATE DATABASE IF NOT EXISTS ${REPLICA_DATABASE} COLLATE utf8mb4_bin;
      CREATE TABLE IF NOT EXISTS ${TABLE} (${columns}) ENGINE = ${quoteIdentifier(engine.name)};
      REPLACE INTO ${TABLE} VALUES (1, ${nameText(start.file)}, ${start.position})`);
  }

  /** Runs the statement that ends at `end`, unless it is DDL that took effect just before a crash. */
  *once(end: LogPosition, statement: Task<unknown>): Task<void> {
    const { notes } = this.connection.session.catalog;
    const note = `${end.file}:${end.position}`;
    if (notes.stored.get(NOTE) !== note) yield* notes.during(statement, () => ({ [NOTE]: note }));
  }

  #run(sql: string): ReturnType<typeof unlogged> {
    return unlogged(this.connection, (sink) => this.connection.query(sql, sink, true));
  }
}

function nameText(file: string): string {
  return literalText({ type: NAME, value: file });
}
