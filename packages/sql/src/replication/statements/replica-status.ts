/** SHOW REPLICA STATUS, with MySQL 8.0's columns. Those of features that this server lacks are empty. */
import { SqlError, type Task } from '@handlerton/core';
import { SOURCE_FILE } from '../../session/replication.ts';
import type { Completion, ResultSink } from '../../session/result.ts';
import type { ServerSession } from '../../session/server-session.ts';
import type { Replica } from '../replica.ts';
import { DEFAULT_SOURCE } from '../source-settings.ts';
import { COUNT, LONG_TEXT, list } from './listing.ts';

/** NULL is a number that is not known. */
type Status = Record<string, string | number | null>;
type Failure = { readonly error: unknown; readonly at: Date } | undefined;

const NOWHERE = { file: '', position: 0 };
const UNKNOWN_ERROR = 1105;

export function showReplicaStatus(
  replica: Replica,
  legacy: boolean,
  session: ServerSession,
  sink: ResultSink,
): Task<Completion> {
  const status = Object.entries(statusOf(replica, session));
  const spelled = (name: string): string =>
    legacy
      ? name
          .replace('Source', 'Master')
          .replace(/Replica_/, 'Slave_')
          .replace('Get_Master', 'Get_master')
      : name;
  const columns = status.map(([name, value]) => [spelled(name), typeof value === 'string' ? LONG_TEXT : COUNT]);
  return list(Object.fromEntries(columns), replica.source ? [status.map(([, value]) => value)] : [], sink);
}

function statusOf(
  { source = DEFAULT_SOURCE, relay, receiver, applier, until }: Replica,
  session: ServerSession,
): Status {
  const [received, applied] = [
    relay?.received.source ?? NOWHERE,
    relay?.applied ?? { source: NOWHERE, relay: NOWHERE },
  ];
  const connected = receiver.running && receiver.work?.connected;
  const [io, sql] = [described(receiver.failure ?? receiver.work?.trouble), described(applier.failure)];
  const workingOn = applier.running ? applier.work?.workingOn : undefined;
  const behind =
    workingOn === undefined ? (connected ? 0 : null) : Math.max(Math.floor(Date.now() / 1000) - workingOn, 0);
  const applierState =
    workingOn === undefined ? 'Replica has read all relay log; waiting for more updates' : 'Applying events';
  return {
    Replica_IO_State: connected ? 'Waiting for source to send event' : receiver.running ? 'Connecting to source' : '',
    Source_Host: source.host,
    Source_User: source.user,
    Source_Port: source.port,
    Connect_Retry: source.connect_retry,
    Source_Log_File: received.file,
    Read_Source_Log_Pos: received.position,
    Relay_Log_File: applied.relay.file,
    Relay_Log_Pos: applied.relay.position,
    Relay_Source_Log_File: applied.source.file,
    Replica_IO_Running: connected ? 'Yes' : receiver.running ? 'Connecting' : 'No',
    Replica_SQL_Running: applier.running ? 'Yes' : 'No',
    ...empty('Replicate_Do_DB Replicate_Ignore_DB Replicate_Do_Table Replicate_Ignore_Table'),
    ...empty('Replicate_Wild_Do_Table Replicate_Wild_Ignore_Table'),
    Last_Errno: sql.errno,
    Last_Error: sql.message,
    Skip_Counter: Number(session.variable('sql_replica_skip_counter')),
    Exec_Source_Log_Pos: applied.source.position,
    Relay_Log_Space: relay?.series.names.reduce((sum, name) => sum + relay.series.describe(name).size, 0) ?? 0,
    Until_Condition: until ? 'Source' : 'None',
    Until_Log_File: until?.file ?? '',
    Until_Log_Pos: until?.position ?? 0,
    Source_SSL_Allowed: source.ssl ? 'Yes' : 'No',
    Source_SSL_CA_File: source.ssl_ca,
    ...empty('Source_SSL_CA_Path Source_SSL_Cert Source_SSL_Cipher Source_SSL_Key'),
    Seconds_Behind_Source: applier.running ? behind : null,
    Source_SSL_Verify_Server_Cert: source.ssl_verify_server_cert ? 'Yes' : 'No',
    Last_IO_Errno: io.errno,
    Last_IO_Error: io.message,
    Last_SQL_Errno: sql.errno,
    Last_SQL_Error: sql.message,
    Replicate_Ignore_Server_Ids: '',
    Source_Server_Id: receiver.work?.sourceId ?? 0,
    Source_UUID: receiver.work?.sourceUuid ?? '',
    Source_Info_File: SOURCE_FILE,
    SQL_Delay: source.delay,
    SQL_Remaining_Delay:
      workingOn !== undefined && Number(behind) < source.delay ? source.delay - Number(behind) : null,
    Replica_SQL_Running_State: applier.running ? applierState : '',
    Source_Retry_Count: source.retry_count,
    Source_Bind: '',
    Last_IO_Error_Timestamp: io.time,
    Last_SQL_Error_Timestamp: sql.time,
    ...empty('Source_SSL_Crl Source_SSL_Crlpath Retrieved_Gtid_Set Executed_Gtid_Set'),
    Auto_Position: 0,
    ...empty('Replicate_Rewrite_DB Channel_Name Source_TLS_Version Source_public_key_path'),
    Get_Source_public_key: source.get_public_key,
    Network_Namespace: '',
  };
}

function empty(names: string): Status {
  return Object.fromEntries(names.split(' ').map((name) => [name, '']));
}

/** The time is YYMMDD hh:mm:ss, in UTC. */
function described(failure: Failure): { errno: number; message: string; time: string } {
  if (!failure) return { errno: 0, message: '', time: '' };
  const { error, at } = failure;
  const time = at.toISOString().slice(2, 19).replaceAll('-', '').replace('T', ' ');
  return { errno: error instanceof SqlError ? error.errno : UNKNOWN_ERROR, message: (error as Error).message, time };
}
