/** The statements that show and trim the binlog. */
import { type Row, resultOf, SqlError, type Task } from '@handlerton/core';
import type { BinaryLog } from '../../binlog/binary-log.ts';
import { LogReader } from '../../binlog/files/log-reader.ts';
import type { LogSeries } from '../../binlog/files/log-series.ts';
import { eventName, FIRST_EVENT } from '../../binlog/format/header.ts';
import { summaryOf } from '../../binlog/format/summary.ts';
import { cannotShowEvents, logInUse } from '../../errors/binlog.ts';
import { wrongArguments } from '../../errors/expressions.ts';
import type { ExpressionNode, ReplicationCommand } from '../../parser/syntax/index.ts';
import { Pipeline } from '../../pipeline/pipeline.ts';
import type { Completion, ResultSink } from '../../session/result.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { DONE } from '../../statements/context.ts';
import { COUNT, LONG_TEXT, list, TEXT } from './listing.ts';

type ShowEvents = ReplicationCommand & { name: 'show-events' };

const EVENTS_BETWEEN_PAUSES = 256;

export function showLogs({ series }: BinaryLog, sink: ResultSink): Task<Completion> {
  const rows = series.names.map((name) => {
    const { size, encrypted } = series.describe(name);
    return [name, size, encrypted ? 'Yes' : 'No'];
  });
  return list({ Log_name: TEXT, File_size: COUNT, Encrypted: TEXT }, rows, sink);
}

export function showLogStatus(binlog: BinaryLog | undefined, sink: ResultSink): Task<Completion> {
  const columns = { File: TEXT, Position: COUNT, Binlog_Do_DB: TEXT, Binlog_Ignore_DB: TEXT, Executed_Gtid_Set: TEXT };
  return list(columns, binlog ? [[binlog.series.end.file, binlog.series.end.position, '', '', '']] : [], sink);
}

export function* showEvents(
  series: LogSeries | undefined,
  { file = series?.names[0] ?? '', from = 0, offset, count }: ShowEvents,
  session: ServerSession,
  sink: ResultSink,
): Task<Completion> {
  const columns = {
    Log_name: TEXT,
    Pos: COUNT,
    Event_type: TEXT,
    Server_id: COUNT,
    End_log_pos: COUNT,
    Info: LONG_TEXT,
  };
  if (!series) return yield* list(columns, [], sink);
  let reader: LogReader | undefined;
  try {
    reader = new LogReader(series, { file, position: Math.max(from, FIRST_EVENT) });
    yield* list(columns, [], sink);
    for (let seen = 0; seen < offset + count; seen++) {
      const [start, event] = [reader.position, reader.nextInFile()];
      if (!event) break;
      const row = (): Row => [file, start, eventName(event.type), event.serverId, event.end, summaryOf(event)];
      if (seen >= offset) yield* resultOf(sink.row(row()));
      if (seen % EVENTS_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    }
    return DONE;
  } catch (error) {
    throw error instanceof SqlError && error.errno === 1236 ? cannotShowEvents(error.message) : error;
  } finally {
    reader?.close();
  }
}

export function showReplicas(
  binlog: BinaryLog | undefined,
  legacy: boolean,
  session: ServerSession,
  sink: ResultSink,
): Task<Completion> {
  const [id, sourceId, uuid] = legacy
    ? ['Server_id', 'Master_id', 'Slave_UUID']
    : ['Server_Id', 'Source_Id', 'Replica_UUID'];
  const replicas = session.shared.clients.all().flatMap((client) => binlog?.replicas.get(client) ?? []);
  const rows = replicas.map((each) => [
    each.serverId,
    each.host,
    each.port,
    Number(session.variable('server_id')),
    each.uuid,
  ]);
  return list({ [id]: COUNT, Host: TEXT, Port: COUNT, [sourceId]: COUNT, [uuid]: TEXT }, rows, sink);
}

/** @param to The name of the first file to keep, or the time of the oldest event to keep. */
export function* purge(
  binlog: BinaryLog | undefined,
  to: string | ExpressionNode,
  session: ServerSession,
): Task<Completion> {
  const kept = typeof to === 'string' ? binlog?.purgeTo(to) : binlog?.purgeBefore(yield* secondsOf(to, session));
  if (kept) session.warn(logInUse(kept));
  return DONE;
}

function* secondsOf(time: ExpressionNode, session: ServerSession): Task<number> {
  const [{ value }] = yield* new Pipeline(session).evaluate(
    [{ kind: 'call', name: 'unix_timestamp', args: [time] }],
    [],
  );
  if (value === null || session.diagnostics.warningCount > 0)
    throw wrongArguments('PURGE LOGS BEFORE', 'it takes a time');
  return Number(String(value));
}
