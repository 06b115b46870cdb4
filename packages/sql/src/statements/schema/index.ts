/** The statements that define databases, tables, views and stored programs. */

import type { ProgramDefinitionStatement, SchemaStatement } from '../../parser/syntax/index.ts';
import type { StatementHandlers } from '../context.ts';
import { routineStatements } from '../programs/routines.ts';
import { triggerStatements } from '../programs/triggers.ts';
import { viewStatements } from '../programs/views.ts';
import { alterTable } from './alter/alter-table.ts';
import { createTable } from './create-table.ts';
import { alterDatabase, createDatabase, dropDatabase } from './databases.ts';
import { dropTable } from './drop-table.ts';
import { maintenance } from './maintenance.ts';
import { renameTable } from './rename-table.ts';
import { truncate } from './truncate.ts';

export const schemaStatements: StatementHandlers<(SchemaStatement | ProgramDefinitionStatement)['kind']> = {
  'create-database': createDatabase,
  'alter-database': alterDatabase,
  'drop-database': dropDatabase,
  'create-table': createTable,
  'alter-table': alterTable,
  'drop-table': dropTable,
  'rename-table': renameTable,
  truncate,
  maintenance,
  ...viewStatements,
  ...routineStatements,
  ...triggerStatements,
};
