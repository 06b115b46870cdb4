/** The statements about the binlog and replication, and the replica behind some of them. */
import { resultOf, type Session, type Task } from '@handlerton/core';
import type { LogPosition } from '../binlog/format/event.ts';
import type { Server } from '../connection/server.ts';
import { noBinlog } from '../errors/binlog.ts';
import { badUntil } from '../errors/replication.ts';
import type { ReplicationCommand, SourceOptionsNode } from '../parser/syntax/index.ts';
import type { Replication } from '../session/replication.ts';
import type { Completion, ResultSink } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { SharedParts } from '../session/shared-parts.ts';
import { DONE } from '../statements/context.ts';
import { Replica } from './replica.ts';
import { applyBinlogStatement } from './statements/binlog-statement.ts';
import { purge, showEvents, showLogStatus, showLogs, showReplicas } from './statements/log-statements.ts';
import { showReplicaStatus } from './statements/replica-status.ts';

export async function openReplication(server: Server, shared: SharedParts): Promise<Replication> {
  const replica = new Replica(server, shared);
  await replica.open();
  return {
    run: (command, session, sink) => run(command, server, replica, session as ServerSession, sink),
    waitForSource: (session, file, position, seconds) => waitForSource(replica, session, { file, position }, seconds),
    resume: async () => void (replica.source?.host && (await replica.start(['receiver', 'applier']))),
    stop: () => replica.close(),
    status: () => ({ Rpl_semi_sync_replica_status: replica.receiver.work?.semiSync ? 'ON' : 'OFF' }),
  };
}

function* run(
  command: ReplicationCommand,
  { binlog }: Server,
  replica: Replica,
  session: ServerSession,
  sink: ResultSink,
): Task<Completion> {
  const administer = function* (work: () => unknown): Task<Completion> {
    yield* session.transaction.commitImplicitly();
    yield* resultOf(work());
    return DONE;
  };
  switch (command.name) {
    case 'show-logs':
      if (!binlog) throw noBinlog();
      return yield* showLogs(binlog, sink);
    case 'show-log-status':
      return yield* showLogStatus(binlog, sink);
    case 'show-events':
      return yield* showEvents((command.relay ? replica.relay : binlog)?.series, command, session, sink);
    case 'show-replicas':
      return yield* showReplicas(binlog, command.legacy, session, sink);
    case 'show-replica-status':
      return yield* showReplicaStatus(replica, command.legacy, session, sink);
    case 'purge':
      return yield* purge(binlog, command.to, session);
    case 'binlog':
      return yield* applyBinlogStatement(command.base64, session);
    case 'reset-logs':
      if (!binlog) throw noBinlog();
      return yield* administer(() => binlog.reset());
    case 'change-source':
      session.activity.statementText = '<a statement that may hold a password>';
      return yield* administer(() => replica.changeSource(command.options));
    case 'start-replica':
      return yield* administer(() => replica.start(command.threads, command.until && untilOf(command.until)));
    case 'stop-replica':
      return yield* administer(() => replica.stop(command.threads));
    case 'reset-replica':
      return yield* administer(() => replica.reset(command.all));
  }
}

function untilOf(options: SourceOptionsNode): LogPosition {
  const [file, position] = [options.get('log_file'), options.get('log_pos')];
  if (options.size > 2 || typeof file !== 'string' || !/\.\d+$/.test(file) || typeof position !== 'number')
    throw badUntil();
  return { file, position };
}

async function waitForSource(
  replica: Replica,
  session: Session,
  wanted: LogPosition,
  seconds: number,
): Promise<number | null> {
  if (!/\.\d+$/.test(wanted.file)) return null;
  const over = new AbortController();
  const waiting = replica.waitFor(wanted, seconds, over.signal);
  try {
    await (session as ServerSession).interruption.unlessInterrupted(waiting.then(() => {}));
  } finally {
    over.abort();
  }
  return waiting;
}
