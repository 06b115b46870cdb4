import type { AccountStatement } from '../../parser/syntax/index.ts';
import type { StatementHandlers } from '../context.ts';
import { grantStatements } from './grants.ts';
import { userStatements } from './users.ts';

/** Those that change accounts. Like DDL, each commits the transaction before it. */
export const accountChanges: StatementHandlers<Exclude<AccountStatement['kind'], `show-${string}`>> = {
  ...userStatements,
  ...grantStatements,
};
