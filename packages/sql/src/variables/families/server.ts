import {
  choice,
  flag,
  GIB,
  having,
  integer,
  KIB,
  MAX_UINT64,
  MIB,
  type SystemVariable,
  text,
  YEAR_SECONDS,
} from '../system-variable.ts';

export const SERVER_VERSION = '8.0.40-handlerton';

const TIMEOUT = [1, YEAR_SECONDS] as const;

/** The variables that describe the server. */
export const SERVER_VARIABLES: readonly SystemVariable[] = [
  {
    ...integer('max_allowed_packet', 'both', 64 * MIB, [KIB, GIB], 'The most bytes in a statement or a string.'),
    sessionReadOnly: true,
  },
  ...having(
    { readOnly: true },
    text('version', 'global', SERVER_VERSION, 'The release of MySQL whose behaviour the server has.'),
    text('version_comment', 'global', 'Handlerton', 'The name of the server.'),
    text('version_compile_os', 'global', 'JavaScript', 'The system that the server was built for.'),
    text('version_compile_machine', 'global', 'any', 'The processor that the server was built for.'),
    text('license', 'global', 'MIT', 'The licence of the server.'),
    text('hostname', 'global', 'localhost', 'The name of the machine.'),
    text('datadir', 'global', '', 'The data directory. It is empty for a database in memory.'),
    text('system_time_zone', 'global', null, 'The zone that the time_zone SYSTEM stands for.'),
    integer('protocol_version', 'global', 10, [10, 10], 'The version of the wire protocol.'),
  ),
  ...having(
    { readOnly: true, effect: 'default only' },
    integer('lower_case_table_names', 'global', 0, [0, 2], 'At 0, names of tables and databases keep their case.'),
    flag('lower_case_file_system', 'global', false, 'File names ignore case.'),
    flag('performance_schema', 'global', true, 'The performance_schema database exists.'),
    text('gtid_executed', 'global', '', 'The global transaction ids that have been applied.'),
  ),
  ...having(
    { effect: 'default only', keepsPlans: true },
    text('init_connect', 'global', '', 'Statements that each new connection runs.'),
    flag('profiling', 'both', false, 'Statements are profiled.'),
    choice(
      'session_track_gtids',
      'both',
      'OFF',
      ['OFF', 'OWN_GTID', 'ALL_GTIDS'],
      'The client is told of transaction ids.',
    ),
    choice(
      'session_track_transaction_info',
      'both',
      'OFF',
      ['OFF', 'STATE', 'CHARACTERISTICS'],
      "The client is told of its transaction's state.",
    ),
    flag('general_log', 'global', false, 'Every statement is logged.'),
    choice('gtid_mode', 'global', 'OFF', ['OFF', 'OFF_PERMISSIVE', 'ON_PERMISSIVE', 'ON'], 'Transactions get ids.'),
    choice('event_scheduler', 'global', 'OFF', ['OFF', 'ON', 'DISABLED'], 'Scheduled events run.'),
  ),
  ...having(
    { effect: 'none', keepsPlans: true },
    integer('net_read_timeout', 'both', 30, TIMEOUT, 'The seconds to wait for the rest of a packet.'),
    integer('net_write_timeout', 'both', 60, TIMEOUT, 'The seconds to wait for a client to read.'),
    integer('net_buffer_length', 'both', 16 * KIB, [KIB, MIB], "The first size of a connection's buffer."),
    integer('table_open_cache', 'global', 4000, [1, 512 * KIB], 'The most tables that are kept open.'),
    integer('thread_cache_size', 'global', 0, [0, 16 * KIB], 'The idle threads that are kept.'),
    flag('sql_log_off', 'both', false, "The connection's statements stay out of the general log."),
    integer('max_connect_errors', 'global', 100, [1, MAX_UINT64], 'The failed connections that block a host.'),
    integer(
      'table_definition_cache',
      'global',
      2000,
      [400, 512 * KIB],
      'The most definitions that are kept in memory.',
    ),
    flag('skip_name_resolve', 'global', true, "Clients' addresses are not looked up."),
    flag('session_track_state_change', 'both', false, 'The client is told when its session changes.'),
  ),
];
