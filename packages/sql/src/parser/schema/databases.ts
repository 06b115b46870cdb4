import type { Parser } from '../parser.ts';
import type { AlterDatabaseStatement, CreateDatabaseStatement, DropDatabaseStatement } from '../syntax/index.ts';
import { databaseOptions } from './options.ts';

export function createDatabase(parser: Parser): CreateDatabaseStatement {
  const ifNotExists = parser.acceptAll('if', 'not', 'exists');
  return { kind: 'create-database', ifNotExists, name: parser.name(), options: databaseOptions(parser) };
}

export function alterDatabase(parser: Parser): AlterDatabaseStatement {
  const name = parser.atName && !parser.atAny('charset', 'encryption') ? parser.name() : undefined;
  const options = databaseOptions(parser);
  if (options.size === 0) throw parser.expected('an option');
  return { kind: 'alter-database', name, options };
}

export function dropDatabase(parser: Parser): DropDatabaseStatement {
  return { kind: 'drop-database', ifExists: parser.acceptAll('if', 'exists'), name: parser.name() };
}
