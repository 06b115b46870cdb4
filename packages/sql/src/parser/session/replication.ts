/** The statements about the binlog and replication, each after its first word. */
import { notSupported } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import type { ReplicaThread, ReplicationCommand, SourceOptionsNode, Statement } from '../syntax/index.ts';

type Rule = (parser: Parser) => Statement;

const rule =
  (command: (parser: Parser) => ReplicationCommand): Rule =>
  (parser) => {
    const statement = { kind: 'replication', command: command(parser) } as const;
    if (parser.acceptAll('for', 'channel') && parser.string() !== '') throw notSupported('replication channels');
    return statement;
  };

/** By the ways to spell each subject of SHOW. */
export const REPLICATION_SUBJECTS: readonly (readonly [readonly string[], Rule])[] = [
  [['binary logs', 'master logs'], rule(() => ({ name: 'show-logs' }))],
  [['master status', 'binary log status', 'binlog status'], rule(() => ({ name: 'show-log-status' }))],
  [['binlog events'], rule((parser) => showEvents(parser, false))],
  [['relaylog events'], rule((parser) => showEvents(parser, true))],
  [['replicas'], rule(() => ({ name: 'show-replicas', legacy: false }))],
  [['slave hosts'], rule(() => ({ name: 'show-replicas', legacy: true }))],
  [['replica status'], rule(() => ({ name: 'show-replica-status', legacy: false }))],
  [['slave status'], rule(() => ({ name: 'show-replica-status', legacy: true }))],
];

export const startReplica: Rule = rule((parser) => ({
  name: 'start-replica',
  threads: threads(parser),
  until: parser.accept('until') ? sourceOptions(parser) : undefined,
}));

export const REPLICATION_STATEMENTS: Readonly<Record<string, Rule>> = {
  binlog: rule((parser) => ({ name: 'binlog', base64: parser.string() })),
  purge: rule((parser) => {
    parser.expectPhrase('binary logs', 'master logs');
    return { name: 'purge', to: parser.expectPhrase('to', 'before') === 'to' ? parser.string() : parser.expression() };
  }),
  reset: rule((parser) => {
    const lacking = parser.acceptPhrase('persist', 'master to');
    if (lacking) throw notSupported(`RESET ${lacking.toUpperCase()}`);
    if (parser.acceptAny('replica', 'slave')) return { name: 'reset-replica', all: parser.accept('all') };
    parser.expectPhrase('master', 'binary logs and gtids');
    return { name: 'reset-logs' };
  }),
  change: rule((parser) => {
    if (parser.atAll('replication', 'filter')) throw notSupported('CHANGE REPLICATION FILTER');
    parser.expectPhrase('replication source to', 'master to');
    return { name: 'change-source', options: sourceOptions(parser) };
  }),
  stop: rule((parser) => {
    if (parser.at('group_replication')) throw notSupported('STOP GROUP_REPLICATION');
    parser.expectPhrase('replica', 'slave');
    return { name: 'stop-replica', threads: threads(parser) };
  }),
};

function showEvents(parser: Parser, relay: boolean): ReplicationCommand {
  const file = parser.accept('in') ? parser.string() : undefined;
  const from = parser.accept('from') ? parser.number() : undefined;
  const shown = { name: 'show-events', relay, file, from } as const;
  if (!parser.accept('limit')) return { ...shown, offset: 0, count: Infinity };
  const first = parser.number();
  if (parser.accept(',')) return { ...shown, offset: first, count: parser.number() };
  return { ...shown, offset: parser.accept('offset') ? parser.number() : 0, count: first };
}

function threads(parser: Parser): ReplicaThread[] {
  if (!parser.atAny('io_thread', 'relay_thread', 'sql_thread')) return ['receiver', 'applier'];
  return parser.list(() =>
    parser.expectPhrase('io_thread', 'relay_thread', 'sql_thread') === 'sql_thread' ? 'applier' : 'receiver',
  );
}

function sourceOptions(parser: Parser): SourceOptionsNode {
  const option = (): [string, string | number] => {
    const name = parser.anyWord().toLowerCase();
    parser.expect('=');
    const isNumber = parser.token.type === 'integer' || parser.token.type === 'decimal';
    return [name.replace(/(source|master)_/, ''), isNumber ? Number(parser.advance().text) : parser.anyWord()];
  };
  return new Map(parser.list(option));
}
