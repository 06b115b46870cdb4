/** The engine with no SQL layer, and clients that drive it through the handler contract. */
import { KEYRING } from '@handlerton/core';
import { MemoryVfs } from '@handlerton/core/parts';
import { startPlugin } from '@handlerton/core/testing';
import { innodb } from '../../src/index.ts';

const turn = () => new Promise((resolve) => setTimeout(resolve));

/** A plugin with a keyring in memory. */
export function keyringOf(keys = new Map()) {
  const keyring = { fetch: (name) => keys.get(name), store: (name, key) => keys.set(name, key) };
  return { name: 'keyring', keys, provides: [{ token: KEYRING, create: () => keyring }] };
}

export async function startEngine({ vfs = new MemoryVfs(), variables = {}, plugins = [] } = {}) {
  const plugin = innodb();
  const provides = [...plugin.provides, ...plugins.flatMap((other) => other.provides)];
  const host = await startPlugin({ ...plugin, provides }, { vfs, variables });
  const { engines, status, report, systemTables } = host.started;
  let stopping = null;
  const server = {
    engine: engines[0],
    status,
    report,
    logged: host.logged,
    setGlobal: host.setGlobal,
    connect: () => new Client(server, host.session()),
    stop: () => (stopping ??= host.stop()),
    settled: turn,
    async create(definition) {
      vfs.makeFolder('test');
      vfs.syncFolder('');
      await server.engine.create(definition);
      return server.open(definition);
    },
    open: (definition) => server.engine.open(definition),
    async purged() {
      while (status().Innodb_history_list_length > 0) await turn();
    },
    systemRows(name) {
      const { columns, rows } = systemTables.find((table) => table.name === name);
      return [...rows()].map((row) => Object.fromEntries(columns.map((column, place) => [column.name, row[place]])));
    },
  };
  return server;
}

class Client {
  constructor(server, session) {
    Object.assign(this, { server, session });
  }

  get context() {
    return { session: this.session, transaction: this.transaction };
  }

  begin(options = {}) {
    const defaults = { isolation: 'REPEATABLE-READ', readOnly: false, singleStatement: false, snapshotNow: false };
    this.transaction = this.server.engine.begin(this.session, { ...defaults, ...options });
    return this;
  }

  commit() {
    return this.transaction.commit();
  }

  rollback() {
    return this.transaction.rollback();
  }

  /** Ends a wait as KILL QUERY would. */
  interrupt(waiting) {
    this.session.interrupt();
    return waiting;
  }

  /** The rows of a range of an index, or of a scan if the request names none. All columns unless it names some. */
  async read(table, request, range) {
    const rows = [];
    await this.each(table, request, range, (row) => rows.push([...row]));
    return rows;
  }

  /** Locks a row by the first index, as an UPDATE would. */
  async find(table, ...key) {
    const found = [];
    await this.each(table, FOR_CHANGE, { kind: 'equal', key }, (row, cursor) => {
      found.push({ row: [...row], position: cursor.position() });
    });
    return found[0];
  }

  async insertAll(table, rows) {
    this.begin();
    for (const row of rows) await table.insert(row, this.context);
    await this.commit();
  }

  async deleteAll(table, range, options) {
    this.begin(options);
    await this.each(table, FOR_CHANGE, range, (row, cursor) => table.delete(cursor.position(), [...row], this.context));
    await this.commit();
  }

  async each(table, request, range = { kind: 'between' }, visit) {
    const full = { columns: table.table.definition.columns.map((_, place) => place), ...request };
    const cursor = request.index === undefined ? table.scan(full, this.context) : table.indexCursor(full, this.context);
    try {
      if (request.index !== undefined) cursor.seek(range);
      for (let row = await cursor.next(); row; row = await cursor.next()) await visit(row, cursor);
    } finally {
      cursor.close();
    }
  }
}

const FOR_CHANGE = { index: 0, lock: { mode: 'exclusive' }, positions: true };
