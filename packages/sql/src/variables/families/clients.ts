import {
  choice,
  flag,
  having,
  integer,
  MAX_UINT32,
  MAX_UINT64,
  MIB,
  type SystemVariable,
  text,
  YEAR_SECONDS,
} from '../system-variable.ts';

const PLUGINS = ['caching_sha2_password', 'mysql_native_password'];
const TRACKED = 'time_zone,autocommit,character_set_client,character_set_results,character_set_connection';
const TIMEOUT = [1, YEAR_SECONDS] as const;

/** The variables that say who may connect, how, which files they reach, and which results are kept for them. */
export const CLIENT_VARIABLES: readonly SystemVariable[] = [
  ...having(
    { keepsPlans: true },
    integer('max_connections', 'global', 10_000, [1, 100_000], 'The most connections at one time.'),
    {
      ...integer('max_user_connections', 'both', 0, [0, MAX_UINT32], 'The most connections of one account.'),
      sessionReadOnly: true,
    },
    integer('max_prepared_stmt_count', 'global', 16382, [0, 4 * MIB], 'The most prepared statements at one time.'),
    integer('connect_timeout', 'global', 10, [2, YEAR_SECONDS], 'The seconds that a client has to log in.'),
    integer('wait_timeout', 'both', 28800, TIMEOUT, 'The seconds that a client may be idle.'),
    integer('interactive_timeout', 'both', 28800, TIMEOUT, 'The first wait_timeout of an interactive client.'),
    flag('require_secure_transport', 'global', false, 'Clients over TCP must use TLS.'),
    flag('session_track_schema', 'both', true, 'The client is told when its database changes.'),
    text('session_track_system_variables', 'both', TRACKED, 'The variables whose changes the client is told of.'),
    choice('query_cache_type', 'both', 'OFF', ['OFF', 'ON', 'DEMAND'], 'Which results the query cache keeps.'),
    integer('query_cache_size', 'global', MIB, [0, MAX_UINT64], 'The bytes of the query cache.'),
    integer('query_cache_limit', 'global', MIB, [0, MAX_UINT64], 'The most bytes of one result in the query cache.'),
    flag('local_infile', 'global', false, 'LOAD DATA LOCAL is allowed.'),
  ),
  ...having(
    { readOnly: true },
    integer('port', 'global', 3306, [0, 65535], 'The TCP port that was asked for at start-up.'),
    text('socket', 'global', '', 'The path of the Unix socket.'),
    choice('default_authentication_plugin', 'global', PLUGINS[0], PLUGINS, 'How new accounts keep their passwords.'),
    text('ssl_cert', 'global', null, "The file with the server's certificate for TLS, in PEM."),
    text('ssl_key', 'global', null, "The file with the certificate's private key, in PEM."),
    text('ssl_ca', 'global', null, 'The file with the certificates that signed it, in PEM.'),
    text('have_query_cache', 'global', 'YES', 'Whether there is a query cache.'),
    text('have_ssl', 'global', 'DISABLED', 'YES if ssl_cert is set.'),
    text('secure_file_priv', 'global', null, 'The folder whose files statements may use: any if empty, none if NULL.'),
  ),
];
