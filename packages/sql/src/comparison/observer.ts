/** A connection that looks on. It never waits, and holds nothing between steps, so the steps go as they would without it. */
import { type Row, SqlError } from '@handlerton/core';
import { imitate } from '../api/channel-pool.ts';
import type { Connection } from '../connection/connection.ts';
import type { Server } from '../connection/server.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { LockedPage, LockedRecord } from './types.ts';

const MOST_LOCK_ROWS = 5000;
const LOCKED_PAGES = `select object_name, index_name, page_number, record_position, record_data, record_deleted,
  thread_id, lock_mode, lock_status, object_schema from performance_schema.data_lock_pages limit ${MOST_LOCK_ROWS}`;
const ESTIMATES = /\s+\((cost|rows)=[^()]*\)$/;

type GrowingRecord = Omit<LockedRecord, 'locks'> & { readonly locks: LockedRecord['locks'][number][] };

export class Observer {
  readonly #connection: Connection;

  constructor(server: Server) {
    this.#connection = server.connect({ user: 'root', host: 'localhost' }, 1);
    server.waits.onBlocked((session) => {
      if (session === this.session) this.session.kill('query');
    });
  }

  get session(): ServerSession {
    return this.#connection.session;
  }

  /** The plan that a statement would get on a connection, unless it has none or its tables cannot be had. */
  async planOf(sql: string, model: ServerSession): Promise<string[] | undefined> {
    imitate(this.session, model);
    this.session.preferredJoin = model.preferredJoin;
    const rows = await this.rowsOf(`explain format=tree ${sql}`);
    await this.#connection.reset();
    return rows?.flatMap(([text]) => String(text).trimEnd().split('\n')).map((line) => line.replace(ESTIMATES, ''));
  }

  async lockedPages(nameOf: (connectionId: number) => string): Promise<LockedPage[]> {
    const pages = new Map<string, Omit<LockedPage, 'records'> & { records: GrowingRecord[] }>();
    for (const row of (await this.rowsOf(LOCKED_PAGES)) ?? []) {
      const [table, index, pageNumber, position, key, deleted, thread, mode, status, database] = row;
      const id = [database, table, index, pageNumber].join('\0');
      const page = pages.get(id) ?? { table: String(table), index: String(index), records: [] };
      pages.set(id, page);
      if (page.records.at(-1)?.position !== position) {
        page.records.push({ position: Number(position), key: key as string | null, deleted: deleted === 1, locks: [] });
      }
      if (mode === null) continue;
      page.records
        .at(-1)
        ?.locks.push({ who: nameOf(Number(thread)), mode: String(mode), waiting: status === 'WAITING' });
    }
    return [...pages.values()]
      .map((page) => ({ ...page, records: nearLocks(page.records) }))
      .sort((a, b) => a.table.localeCompare(b.table) || Number(b.index === 'PRIMARY') - Number(a.index === 'PRIMARY'));
  }

  /** Undefined if the statement fails. */
  async rowsOf(sql: string): Promise<Row[] | undefined> {
    const rows: Row[] = [];
    try {
      await this.#connection.query(sql, { columns() {}, row: (row) => void rows.push([...row]), end() {} }, false);
      return rows;
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }
}

const NEIGHBOURS = 3;

function nearLocks(records: readonly LockedRecord[]): LockedRecord[] {
  return records.filter((_, place) =>
    records.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS + 1).some(({ locks }) => locks.length > 0),
  );
}
