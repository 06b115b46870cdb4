import { choice, flag, having, integer, type SystemVariable, YEAR_SECONDS } from '../system-variable.ts';

const LEVELS = ['READ-UNCOMMITTED', 'READ-COMMITTED', 'REPEATABLE-READ', 'SERIALIZABLE'];
const COMPLETIONS = ['NO_CHAIN', 'CHAIN', 'RELEASE'];

export const TRANSACTION_VARIABLES: readonly SystemVariable[] = having(
  { keepsPlans: true },
  flag('autocommit', 'both', true, 'A statement outside BEGIN is a transaction of its own.'),
  {
    ...choice('transaction_isolation', 'both', 'REPEATABLE-READ', LEVELS, 'The isolation level of new transactions.'),
    aliases: ['tx_isolation'],
  },
  { ...flag('transaction_read_only', 'both', false, 'New transactions are READ ONLY.'), aliases: ['tx_read_only'] },
  choice('completion_type', 'both', 'NO_CHAIN', COMPLETIONS, 'What follows a plain COMMIT or ROLLBACK.'),
  integer(
    'lock_wait_timeout',
    'both',
    YEAR_SECONDS,
    [1, YEAR_SECONDS],
    'Seconds to wait for a metadata or table lock.',
  ),
  flag('read_only', 'global', false, 'Refuses changes from accounts that are not administrators.'),
  flag('super_read_only', 'global', false, 'Refuses every change, except to temporary tables.'),
  flag('low_priority_updates', 'both', false, 'Writers of a locked table give way to its readers.'),
);
