import type { Settings, VariableDefinition } from '@handlerton/core';

const [KB, MB, GB] = [2 ** 10, 2 ** 20, 2 ** 30];

export const VARIABLES: readonly VariableDefinition[] = [
  {
    name: 'innodb_adaptive_hash_index',
    description: 'Whether rows that were looked up lately are found again by a hash of their key.',
    scope: 'global',
    type: 'boolean',
    default: true,
  },
  {
    name: 'innodb_autoinc_lock_mode',
    description:
      'Which inserts hold the AUTO_INCREMENT lock to their end: all (0), those of unknown size (1) or none (2).',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 2,
    min: 0,
    max: 2,
  },
  {
    name: 'innodb_buffer_pool_size',
    description: 'The most memory that cached pages take, in bytes.',
    scope: 'global',
    type: 'integer',
    default: 128 * MB,
    min: 256 * KB,
    max: 1024 * GB,
  },
  {
    name: 'innodb_change_buffer_max_size',
    description: "The most that one index's change buffer holds, in percent of the buffer pool's size.",
    scope: 'global',
    type: 'integer',
    default: 25,
    min: 0,
    max: 50,
  },
  {
    name: 'innodb_change_buffering',
    description: 'Which changes to a non-unique index wait for their page to be read: inserts, delete marks or both.',
    scope: 'global',
    type: 'enum',
    default: 'all',
    choices: ['none', 'inserts', 'deletes', 'changes', 'purges', 'all'],
  },
  {
    name: 'innodb_deadlock_detect',
    description: 'Whether a deadlock of row locks is broken at once, or left to the timeout.',
    scope: 'global',
    type: 'boolean',
    default: true,
  },
  {
    name: 'innodb_default_row_format',
    description: 'The row format of a table that names none.',
    scope: 'global',
    type: 'enum',
    default: 'dynamic',
    choices: ['redundant', 'compact', 'dynamic'],
  },
  {
    name: 'innodb_doublewrite',
    description: 'Whether pages are written twice, so that one torn by a power cut can be restored.',
    scope: 'global',
    readOnly: true,
    type: 'boolean',
    default: true,
  },
  {
    name: 'innodb_file_per_table',
    description: 'Whether a new table gets a file of its own, or a place in the system tablespace.',
    scope: 'global',
    type: 'boolean',
    default: true,
  },
  {
    name: 'innodb_fill_factor',
    description: 'How full CREATE INDEX makes each leaf, in percent.',
    scope: 'global',
    type: 'integer',
    default: 100,
    min: 10,
    max: 100,
  },
  {
    name: 'innodb_flush_log_at_trx_commit',
    description: 'Whether a commit syncs the redo log (1), only writes it (2), or leaves both for up to a second (0).',
    scope: 'global',
    type: 'integer',
    default: 1,
    min: 0,
    max: 2,
  },
  {
    name: 'innodb_force_recovery',
    description: 'With 1, a table can be used even though a damaged page kept a rollback in it from finishing.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 0,
    min: 0,
    max: 1,
  },
  {
    name: 'innodb_io_capacity',
    description: 'How many pages are flushed in the background each second.',
    scope: 'global',
    type: 'integer',
    default: 200,
    min: 100,
    max: 2 ** 32 - 1,
  },
  {
    name: 'innodb_lock_wait_timeout',
    description: 'How many seconds a statement waits for a row lock.',
    scope: 'both',
    type: 'integer',
    default: 50,
    min: 1,
    max: GB,
  },
  {
    name: 'innodb_old_blocks_pct',
    description: 'The share of the buffer pool for pages that have not been used again, in percent.',
    scope: 'global',
    type: 'integer',
    default: 37,
    min: 5,
    max: 95,
  },
  {
    name: 'innodb_old_blocks_time',
    description: 'How many milliseconds after it was read a page must be used again to be kept longer.',
    scope: 'global',
    type: 'integer',
    default: 1000,
    min: 0,
    max: 2 ** 32 - 1,
  },
  {
    name: 'innodb_online_alter_log_max_size',
    description: 'How many bytes of changes may wait for an index that is being built.',
    scope: 'global',
    type: 'integer',
    default: 128 * MB,
    min: 64 * KB,
    max: Number.MAX_SAFE_INTEGER,
  },
  {
    name: 'innodb_open_files',
    description: 'How many tablespace files are kept open.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 300,
    min: 10,
    max: 2 ** 31 - 1,
  },
  {
    name: 'innodb_page_size',
    description: 'The size of a page in bytes: 4K, 8K, 16K, 32K or 64K. It is fixed when a data directory is made.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 16 * KB,
    min: 4 * KB,
    max: 64 * KB,
  },
  {
    name: 'innodb_print_all_deadlocks',
    description: 'Whether each deadlock is described in the log.',
    scope: 'global',
    type: 'boolean',
    default: false,
  },
  {
    name: 'innodb_read_ahead_threshold',
    description: 'After this many pages of a file have been read in order, the next are read together. 0 is never.',
    scope: 'global',
    type: 'integer',
    default: 56,
    min: 0,
    max: 64,
  },
  {
    name: 'innodb_redo_log_capacity',
    description: 'The size to which the redo log grows, in bytes.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 100 * MB,
    min: 2 * MB,
    max: 128 * GB,
  },
  {
    name: 'innodb_sort_buffer_size',
    description: 'How many bytes of entries CREATE INDEX sorts at a time.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: MB,
    min: 64 * KB,
    max: 64 * MB,
  },
  {
    name: 'innodb_stats_persistent_sample_pages',
    description: 'How many leaves of each index are read to estimate its statistics.',
    scope: 'global',
    type: 'integer',
    default: 20,
    min: 1,
    max: 2 ** 32 - 1,
  },
  {
    name: 'innodb_strict_mode',
    description: 'Whether a table whose rows may not fit on a page is refused, or only warned of.',
    scope: 'both',
    type: 'boolean',
    default: true,
  },
];

/** The global values of the variables that are read too often to look up each time. */
export class LiveSettings {
  flushLogAtCommit = 1;
  oldBlocksPercent = 0;
  oldBlocksTime = 0;

  constructor(private readonly settings: Settings) {
    this.follow('innodb_flush_log_at_trx_commit', (value) => {
      this.flushLogAtCommit = value;
    });
    this.follow('innodb_old_blocks_pct', (value) => {
      this.oldBlocksPercent = value;
    });
    this.follow('innodb_old_blocks_time', (value) => {
      this.oldBlocksTime = value;
    });
  }

  number(name: string): number {
    return Number(this.settings.get(name));
  }

  flag(name: string): boolean {
    return Boolean(this.settings.get(name));
  }

  text(name: string): string {
    return String(this.settings.get(name));
  }

  /** Calls `apply` now, and after each change. */
  follow(name: string, apply: (value: number) => void): void {
    this.followText(name, () => apply(this.number(name)));
  }

  followText(name: string, apply: (value: string) => void): void {
    apply(this.text(name));
    this.settings.watch(name, (value) => apply(String(value)));
  }
}
