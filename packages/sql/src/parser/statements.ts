/** Every statement, by the keywords that it starts with. */

import { notSupported } from '@handlerton/core';
import { grant, revoke } from './accounts/grants.ts';
import { alterUser, createUser, dropUser, renameUser } from './accounts/users.ts';
import { type Parser, type Rules, rules } from './parser.ts';
import { getDiagnostics, signal } from './programs/conditions.ts';
import {
  alterRoutine,
  callStatement,
  createRoutine,
  createTrigger,
  dropRoutine,
  dropTrigger,
} from './programs/definitions.ts';
import { deletion, insert, update } from './queries/data-change.ts';
import { loadData } from './queries/load-data.ts';
import { acceptWith, queryAfter } from './queries/query.ts';
import { alterTable } from './schema/alter-table.ts';
import { alterDatabase, createDatabase, dropDatabase } from './schema/databases.ts';
import { createIndex, createTable, dropIndex, dropTable, maintenance, renameTable, truncate } from './schema/tables.ts';
import { createView, dropView, preamble } from './schema/views.ts';
import { alterInstance, deallocate, execute, flush, kill, prepare } from './session/commands.ts';
import { REPLICATION_STATEMENTS, startReplica } from './session/replication.ts';
import { set } from './session/set.ts';
import { explain, show } from './session/show.ts';
import { begin, endTransaction, lockTables, startTransaction } from './session/transactions.ts';
import type { RoutineKind, Statement } from './syntax/index.ts';

/** The statements that MySQL has and this server does not. */
const LACKING: Readonly<Record<string, string>> = {
  '': 'handler, xa, install, uninstall, help, cache, clone, import, restart, shutdown',
  create:
    'aggregate function, event, role, tablespace, undo tablespace, server, logfile, resource group, spatial reference',
  alter: 'event, tablespace, undo tablespace, server, logfile, resource group',
  drop: 'event, role, tablespace, undo tablespace, server, logfile, resource group, spatial reference',
  load: 'xml, index',
  start: 'group_replication',
  lock: 'instance',
  unlock: 'instance',
};

const CREATE = rules<Statement>({
  table: (parser) => createTable(parser, false),
  temporary: choice('create temporary', rules({ table: (parser) => createTable(parser, true) })),
  database: createDatabase,
  schema: createDatabase,
  user: createUser,
  index: (parser) => createIndex(parser, 'plain'),
  unique: (parser) => createIndex(parser, 'unique'),
  fulltext: (parser) => createIndex(parser, 'fulltext'),
  spatial: (parser) => createIndex(parser, 'spatial'),
});

const ALTER = rules<Statement>({
  ...onRoutines(alterRoutine),
  table: alterTable,
  database: alterDatabase,
  schema: alterDatabase,
  user: alterUser,
  instance: alterInstance,
});

const DROP = rules<Statement>({
  ...onTables((parser) => dropTable(parser, false)),
  temporary: choice('drop temporary', rules(onTables((parser) => dropTable(parser, true)))),
  database: dropDatabase,
  schema: dropDatabase,
  index: dropIndex,
  view: dropView,
  ...onRoutines(dropRoutine),
  trigger: dropTrigger,
  user: dropUser,
  prepare: deallocate,
});

const STATEMENTS = rules<Statement>({
  insert: (parser) => insert(parser, false),
  replace: (parser) => insert(parser, true),
  create: (parser) => parser.follow(CREATE) ?? definedObject(parser, 'create'),
  alter: (parser) => parser.follow(ALTER) ?? definedObject(parser, 'alter'),
  drop: choice('drop', DROP),
  rename: choice('rename', rules({ ...onTables(renameTable), user: renameUser })),
  truncate,
  load: choice('load', rules({ data: loadData })),
  check: (parser) => maintenance(parser, 'check'),
  analyze: (parser) => maintenance(parser, 'analyze'),
  optimize: (parser) => maintenance(parser, 'optimize'),
  repair: (parser) => maintenance(parser, 'repair'),
  checksum: (parser) => maintenance(parser, 'checksum'),
  begin,
  start: choice('start', rules({ transaction: startTransaction, replica: startReplica, slave: startReplica })),
  commit: (parser) => endTransaction(parser, 'commit'),
  rollback: (parser) => endTransaction(parser, 'rollback'),
  savepoint: (parser) => ({ kind: 'savepoint', name: parser.name() }),
  release: choice(
    'release',
    rules<Statement>({ savepoint: (parser) => ({ kind: 'release-savepoint', name: parser.name() }) }),
  ),
  lock: choice('lock', rules(onTables(lockTables))),
  unlock: choice('unlock', rules(onTables(() => ({ kind: 'unlock-tables' })))),
  set,
  show,
  explain,
  describe: explain,
  desc: explain,
  use: (parser) => ({ kind: 'use', database: parser.name() }),
  do: (parser) => ({ kind: 'do', expressions: parser.expressions() }),
  prepare,
  execute,
  deallocate: choice('deallocate', rules({ prepare: deallocate })),
  kill,
  flush,
  grant,
  revoke,
  ...REPLICATION_STATEMENTS,
  call: callStatement,
  signal: (parser) => signal(parser, false),
  resignal: (parser) => signal(parser, true),
  get: getDiagnostics,
});

export function statement(parser: Parser): Statement {
  const { start } = parser.token;
  const withNode = acceptWith(parser);
  if (parser.accept('update')) return update(parser, withNode);
  if (parser.accept('delete')) return deletion(parser, withNode);
  if (withNode || parser.at('(') || parser.startsQuery()) return queryAfter(withNode, start, parser, true);
  if (parser.at('reset') && parser.acceptAll('reset', 'query', 'cache')) return { kind: 'reset-query-cache' };
  return parser.follow(STATEMENTS) ?? refuse(parser, '');
}

/** A rule that goes by the next keyword. */
function choice(before: string, choices: Rules<Statement>): (parser: Parser) => Statement {
  return (parser) => parser.follow(choices) ?? refuse(parser, before);
}

function onTables(rule: (parser: Parser) => Statement): Record<string, (parser: Parser) => Statement> {
  return { table: rule, tables: rule };
}

function onRoutines(
  rule: (parser: Parser, kind: RoutineKind) => Statement,
): Record<string, (parser: Parser) => Statement> {
  return { procedure: (parser) => rule(parser, 'procedure'), function: (parser) => rule(parser, 'function') };
}

/** An object that may have a DEFINER. */
function definedObject(parser: Parser, verb: 'create' | 'alter'): Statement {
  const head = preamble(parser, verb);
  const isPlain = head.mode === 'create' && !head.algorithm && !head.security;
  const program = isPlain && parser.acceptAny('procedure', 'function', 'trigger');
  if (program === 'trigger') return createTrigger(parser, head.definer);
  if (program) return createRoutine(parser, program, head.definer);
  return parser.accept('view') ? createView(parser, head) : refuse(parser, verb);
}

function refuse(parser: Parser, before: string): never {
  const lacking = before in LACKING && parser.acceptPhrase(...LACKING[before].split(', '));
  if (lacking) throw notSupported(`${before} ${lacking}`.trim().toUpperCase());
  throw parser.expected(before === '' ? 'a statement' : `what can follow ${before.toUpperCase()}`);
}
