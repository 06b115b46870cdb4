import { wrongVariableValue } from '../../errors/variables.ts';
import { DEFAULT_OPTIMIZER_SWITCH, normalizeOptimizerSwitch } from '../optimizer-switch.ts';
import {
  flag,
  float,
  having,
  integer,
  KIB,
  MAX_UINT32,
  MAX_UINT64,
  MIB,
  type SystemVariable,
  text,
  YEAR_SECONDS,
} from '../system-variable.ts';
import { DEFAULT_BUFFER_BYTES } from '../working-memory.ts';

/** The variables that decide how a statement runs. */
export const OPTIMIZER_VARIABLES: readonly SystemVariable[] = [
  {
    ...text('optimizer_switch', 'both', DEFAULT_OPTIMIZER_SWITCH, 'The strategies that the optimizer may choose.'),
    normalize: normalizeOptimizerSwitch,
  },
  integer(
    'join_buffer_size',
    'both',
    DEFAULT_BUFFER_BYTES,
    [128, MAX_UINT64],
    'The bytes that a join may hold in memory.',
  ),
  integer(
    'sort_buffer_size',
    'both',
    DEFAULT_BUFFER_BYTES,
    [32 * KIB, MAX_UINT64],
    'The bytes that a sort may hold in memory.',
  ),
  integer('tmp_table_size', 'both', 16 * MIB, [KIB, MAX_UINT64], 'The bytes of an internal table in memory.'),
  integer('max_length_for_sort_data', 'both', 4 * KIB, [4, 8 * MIB], 'The widest row that is sorted whole.'),
  integer('read_rnd_buffer_size', 'both', 256 * KIB, [1, 2 ** 31], 'The bytes for reading rows by position.'),
  flag('big_tables', 'both', false, 'Internal tables go straight to disk.'),
  text('internal_tmp_disk_storage_engine', 'both', 'InnoDB', 'The engine of an internal table that outgrows memory.'),
  {
    ...text(
      'optimizer_trace',
      'both',
      'enabled=off,one_line=off',
      "The optimizer's choices are kept, as OPTIMIZER_TRACE.",
    ),
    normalize(value, current) {
      const settings = value.toLowerCase().split(',');
      if (!settings.every((one) => /^(enabled=(on|off|default)|one_line=(off|default)|default)$/.test(one)))
        throw wrongVariableValue('optimizer_trace', value);
      const enabled = settings.findLast((one) => !one.startsWith('one_line')) ?? String(current);
      return `enabled=${enabled.startsWith('enabled=on') ? 'on' : 'off'},one_line=off`;
    },
  },
  ...having(
    { keepsPlans: true },
    integer('optimizer_trace_max_mem_size', 'both', MIB, [0, MAX_UINT32], 'The bytes of a trace that are shown.'),
    flag('slow_query_log', 'global', false, 'Slow statements are logged.'),
    float('long_query_time', 'both', 10, YEAR_SECONDS, 'The seconds that make a statement slow.'),
    integer('min_examined_row_limit', 'both', 0, [0, MAX_UINT64], 'The fewest rows that a logged statement examines.'),
    {
      ...text(
        'slow_query_log_file',
        'global',
        'slow.log',
        'The slow log: a file in the data directory, ending in .log.',
      ),
      normalize(name) {
        if (!/^\w[\w.-]*\.log$/.test(name)) throw wrongVariableValue('slow_query_log_file', name);
        return name;
      },
    },
    {
      ...text('log_output', 'global', 'FILE', 'Where the slow log goes: FILE, TABLE, both or NONE.'),
      normalize(list) {
        if (!/^(file|table|none)(,(file|table|none))*$/i.test(list)) throw wrongVariableValue('log_output', list);
        return list.toUpperCase();
      },
    },
    integer(
      'max_execution_time',
      'both',
      0,
      [0, MAX_UINT32],
      'The milliseconds that a SELECT may take. 0 is no limit.',
    ),
  ),
  ...having(
    { effect: 'none', keepsPlans: true },
    integer('optimizer_search_depth', 'both', 62, [0, 62], 'How far ahead the search for a join order looks.'),
    integer('optimizer_prune_level', 'both', 1, [0, 1], 'The search for a join order drops unlikely plans.'),
    integer('eq_range_index_dive_limit', 'both', 200, [0, MAX_UINT32], 'The most equalities estimated one by one.'),
    integer('range_optimizer_max_mem_size', 'both', 8 * MIB, [0, MAX_UINT64], 'The bytes for working out ranges.'),
    integer('max_sort_length', 'both', KIB, [4, 8 * MIB], 'The bytes of a value that a sort compares.'),
    integer('max_join_size', 'both', MAX_UINT64, [1, MAX_UINT64], 'The most rows that a SELECT may examine.'),
    integer('read_buffer_size', 'both', 128 * KIB, [8 * KIB, 2 ** 31], 'The bytes that a scan reads ahead.'),
    integer('bulk_insert_buffer_size', 'both', 8 * MIB, [0, MAX_UINT64], 'The bytes that a bulk insert may cache.'),
    integer('information_schema_stats_expiry', 'both', 0, [0, MAX_UINT32], 'The seconds that table sizes are cached.'),
    flag('sql_big_selects', 'both', true, 'A SELECT may go beyond max_join_size.'),
    flag('sql_buffer_result', 'both', false, 'A result is gathered before it is sent.'),
  ),
];
