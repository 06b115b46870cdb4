/** PREPARE, EXECUTE, KILL, FLUSH and ALTER INSTANCE, each after its first words. */
import { notSupported } from '@handlerton/core';
import { stringNode } from '../expressions/literals.ts';
import type { Parser } from '../parser.ts';
import { tableNames } from '../schema/tables.ts';
import type { ExpressionNode, SessionStatement } from '../syntax/index.ts';

export function prepare(parser: Parser): SessionStatement {
  const name = parser.name();
  parser.expect('from');
  const { type, start } = parser.token;
  const source: ExpressionNode =
    type === 'string' ? stringNode(parser.string(), start) : { kind: 'user-variable', name: parser.userVariable() };
  return { kind: 'prepare', name, source };
}

export function execute(parser: Parser): SessionStatement {
  return {
    kind: 'execute',
    name: parser.name(),
    variables: parser.accept('using') ? parser.list(() => parser.userVariable()) : [],
  };
}

export function deallocate(parser: Parser): SessionStatement {
  return { kind: 'deallocate', name: parser.name() };
}

export function kill(parser: Parser): SessionStatement {
  return { kind: 'kill', what: parser.acceptAny('query', 'connection') ?? 'connection', id: parser.expression() };
}

export function alterInstance(parser: Parser): SessionStatement {
  if (!parser.accept('rotate')) throw notSupported('ALTER INSTANCE, except to rotate a master key');
  const engine = parser.name();
  parser.expectPhrase('master key');
  return { kind: 'rotate-master-key', engine };
}

export function flush(parser: Parser): SessionStatement {
  parser.acceptAny('no_write_to_binlog', 'local');
  if (!parser.acceptAny('table', 'tables')) {
    const logs = ['binary', 'engine', 'error', 'general', 'relay', 'slow'].map((log) => `${log} logs`);
    const subject = (): string =>
      parser.expectPhrase(
        'status',
        'query cache',
        'privileges',
        'logs',
        'hosts',
        'user_resources',
        'optimizer_costs',
        ...logs,
      );
    return { kind: 'flush', subjects: parser.list(subject) };
  }
  const tables = parser.atName ? tableNames(parser) : [];
  return {
    kind: 'flush-tables',
    tables,
    withReadLock: parser.acceptPhrase('with read lock', 'for export') !== undefined,
  };
}
