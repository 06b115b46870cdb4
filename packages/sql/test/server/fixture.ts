import { MemoryVfs } from '@handlerton/core/parts';
import { onTestFinished } from 'vitest';
import { Server } from '../../src/connection/server.ts';

/** An engine that stores nothing, and writes down what the server asks of its transactions. */
export function recordingEngine(name, calls = [], overrides = {}) {
  const note = (call) => () => void calls.push(`${name} ${call}`);
  return {
    name,
    create() {},
    drop() {},
    open: () => ({ scan: () => ({ next: () => undefined }), insert: note('insert') }),
    begin() {
      note('begin')();
      return {
        beginStatement() {},
        endStatement: (succeeded) => note(succeeded ? 'keep statement' : 'undo statement')(),
        commit: note('commit'),
        rollback: note('rollback'),
        savepoint: note('savepoint'),
        rollbackTo: note('rollback to savepoint'),
        ...overrides,
      };
    },
  };
}

/** A server that is stopped when the test ends. `logged` collects its warnings and errors. */
export async function startServer({ engines = [recordingEngine('Plain')], ...options } = {}) {
  const logged = [];
  const log = { info() {}, warn: (message) => logged.push(message), error: (message) => logged.push(message) };
  const plugins = [{ name: 'engines', start: () => ({ engines }) }, ...(options.plugins ?? [])];
  const server = await Server.start({ vfs: new MemoryVfs(), log, ...options, plugins });
  onTestFinished(() => server.stop());
  return { server, logged, connect: (more = {}) => clientOf(server, more) };
}

function clientOf(server, options) {
  const connection = server.connect({ user: 'root', host: 'localhost', database: 'test', ...options });
  /** The rows of the statements in `sql`. */
  const run = async (sql) => {
    const rows = [];
    await connection.query(sql, { columns() {}, row: (row) => void rows.push([...row]), end() {} }, true);
    return rows;
  };
  return Object.assign(run, { connection });
}

/** Resolves when a connection next starts to wait for a lock. */
export function nextWait(server) {
  return new Promise((resolve) => {
    const stop = server.waits.onBlocked(() => resolve(stop()));
  });
}
