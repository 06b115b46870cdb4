import { DEFAULT_SQL_MODE, normalizeSqlMode, sqlModeOfBits } from '../sql-mode.ts';
import {
  choice,
  flag,
  float,
  having,
  integer,
  MAX_UINT32,
  MAX_UINT64,
  type SystemVariable,
  text,
} from '../system-variable.ts';

const CIPHERS = ['ecb', 'cbc', 'cfb1', 'cfb8', 'cfb128', 'ofb'].flatMap((mode) =>
  [128, 192, 256].map((bits) => `aes-${bits}-${mode}`),
);

/** The variables that decide what a statement means. */
export const LANGUAGE_VARIABLES: readonly SystemVariable[] = [
  {
    ...text('sql_mode', 'both', DEFAULT_SQL_MODE, 'The dialect, and how strictly values are checked.'),
    normalize: normalizeSqlMode,
    fromNumber: sqlModeOfBits,
  },
  text('time_zone', 'both', 'SYSTEM', 'The zone that times are read and shown in: SYSTEM, an offset or a name.'),
  {
    ...text('lc_time_names', 'both', 'en_US', 'The language of the names of days and months.'),
    // A replayed binlog sets it by number.
    fromNumber: (id) => (id === 0n ? 'en_US' : String(id)),
  },
  text('default_storage_engine', 'both', null, 'The engine of a new table. At first, that of the first plugin.'),
  text('default_tmp_storage_engine', 'both', null, 'The engine of a new temporary table.'),
  flag('foreign_key_checks', 'both', true, 'Foreign keys are enforced.'),
  flag('sql_safe_updates', 'both', false, 'UPDATE and DELETE need a key or a LIMIT.'),
  integer('auto_increment_increment', 'both', 1, [1, 65535], 'The step between AUTO_INCREMENT values.'),
  integer('auto_increment_offset', 'both', 1, [1, 65535], 'Where the series of AUTO_INCREMENT values starts.'),
  integer('sql_select_limit', 'both', MAX_UINT64, [0, MAX_UINT64], 'The most rows from a SELECT with no LIMIT.'),
  integer('group_concat_max_len', 'both', 1024, [4, MAX_UINT64], 'The most bytes in a result of GROUP_CONCAT.'),
  integer('div_precision_increment', 'both', 4, [0, 30], 'The digits that a division adds after the point.'),
  integer('default_week_format', 'both', 0, [0, 7], 'The mode of WEEK when it is given none.'),
  integer('cte_max_recursion_depth', 'both', 1000, [0, MAX_UINT32], 'The most rounds of a recursive query.'),
  integer('max_sp_recursion_depth', 'both', 0, [0, 255], 'How deeply a procedure may call itself.'),
  {
    ...integer('ngram_token_size', 'global', 2, [1, 10], 'The letters in a term of a new index WITH PARSER ngram.'),
    readOnly: true,
  },
  choice('block_encryption_mode', 'both', 'aes-128-ecb', CIPHERS, 'The cipher of AES_ENCRYPT and AES_DECRYPT.'),
  ...having(
    { keepsPlans: true },
    float('timestamp', 'session', 0, 2 ** 31 - 1, 'Fixes the clock at these seconds since 1970. 0 frees it.'),
    {
      ...integer('last_insert_id', 'session', 0, [0, MAX_UINT64], 'The value of LAST_INSERT_ID().'),
      aliases: ['identity'],
    },
    integer(
      'insert_id',
      'session',
      0,
      [0, MAX_UINT64],
      'The next AUTO_INCREMENT value, once. At 0, the table decides.',
    ),
    flag('explicit_defaults_for_timestamp', 'both', true, 'A TIMESTAMP column gets no implicit default.'),
    flag('sql_require_primary_key', 'both', false, 'A new table needs a primary key.'),
    flag('sql_notes', 'both', true, 'Notes are recorded along with warnings.'),
    integer('max_error_count', 'both', 1024, [0, 65535], 'The most conditions that SHOW WARNINGS lists.'),
  ),
  ...having(
    { readOnly: true },
    integer('warning_count', 'session', 0, [0, MAX_UINT64], 'The errors, warnings and notes of the last statement.'),
    integer('error_count', 'session', 0, [0, MAX_UINT64], 'The errors of the last statement.'),
  ),
  ...having(
    { effect: 'default only', keepsPlans: true },
    flag('sql_auto_is_null', 'both', false, 'IS NULL finds the row that was last inserted.'),
    flag('sql_generate_invisible_primary_key', 'both', false, 'A new table with no primary key is given one.'),
  ),
  ...having(
    { effect: 'none', keepsPlans: true },
    flag('unique_checks', 'both', true, 'Off, it allows an engine to skip checks of unique keys.'),
    flag('sql_quote_show_create', 'both', true, 'SHOW CREATE quotes every name.'),
    flag('sql_warnings', 'both', false, 'An INSERT of one row reports its warnings in its summary.'),
    flag('log_bin_trust_function_creators', 'global', false, 'A stored function need not be deterministic.'),
    text('lc_messages', 'both', 'en_US', 'The language of error messages.'),
  ),
];
