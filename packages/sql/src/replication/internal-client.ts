import type { Awaitable, Row, Task } from '@handlerton/core';
import type { Connection } from '../connection/connection.ts';
import type { Server } from '../connection/server.ts';
import type { ResultSink } from '../session/result.ts';

/** Drops all results. */
export const NOWHERE: ResultSink = { columns() {}, row() {}, end() {} };

/** A connection of the replica's own. It has every privilege, and passes `max_connections` and `super_read_only`. */
export function connectInternally(server: Server, onKill?: () => void): Connection {
  const connection = server.connect({ user: 'system user', host: '', replicates: true, onKill }, Infinity);
  const { variables } = connection.session;
  variables.assign('autocommit', true);
  variables.assign('completion_type', 'NO_CHAIN');
  variables.assign('transaction_read_only', false);
  variables.assign('sql_log_bin', server.variable('log_replica_updates'));
  return connection;
}

/** Runs statements that the binlog is not to hear of. */
export function* unlogged(connection: Connection, run: (sink: ResultSink) => Awaitable<void>): Task<Row[]> {
  const [{ variables }, rows] = [connection.session, [] as Row[]];
  const logs = variables.get('sql_log_bin');
  variables.assign('sql_log_bin', false);
  try {
    const running = run({ ...NOWHERE, row: (row) => void rows.push([...row]) });
    if (running) yield running;
    return rows;
  } finally {
    variables.assign('sql_log_bin', logs);
  }
}
