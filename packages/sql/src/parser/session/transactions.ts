/** The statements on transactions and table locks, each after its first word. */
import type { IsolationLevel } from '@handlerton/core';
import type { Parser } from '../parser.ts';
import { acceptAlias } from '../queries/sources.ts';
import type { SetTransactionStatement, TransactionStatement } from '../syntax/index.ts';

export function begin(parser: Parser): TransactionStatement {
  parser.accept('work');
  return { kind: 'begin', consistentSnapshot: false };
}

export function startTransaction(parser: Parser): TransactionStatement {
  const options = parser.atEnd
    ? []
    : parser.list(() => parser.expectPhrase('with consistent snapshot', 'read only', 'read write'));
  const [readOnly, readWrite] = [options.includes('read only'), options.includes('read write')];
  if (readOnly && readWrite) throw parser.error('a transaction is either READ ONLY or READ WRITE');
  return {
    kind: 'begin',
    readOnly: readWrite ? false : readOnly || undefined,
    consistentSnapshot: options.includes('with consistent snapshot'),
  };
}

export function endTransaction(parser: Parser, kind: 'commit' | 'rollback'): TransactionStatement {
  parser.accept('work');
  if (kind === 'rollback' && parser.accept('to')) {
    if (parser.at('savepoint') && parser.peek().type !== 'end') parser.advance();
    return { kind: 'rollback-to', name: parser.name() };
  }
  if (parser.atEnd) return { kind };
  const chain = parser.accept('and') ? parser.expectPhrase('chain', 'no chain') === 'chain' : undefined;
  const release = parser.acceptPhrase('release', 'no release');
  if (chain && release === 'release') throw parser.error('a transaction cannot both CHAIN and RELEASE');
  return { kind, chain, release: release && release === 'release' };
}

/** After SET and any scope. */
export function setTransaction(parser: Parser, scope: SetTransactionStatement['scope']): SetTransactionStatement {
  let isolation: IsolationLevel | undefined;
  let readOnly: boolean | undefined;
  parser.list(() => {
    if (parser.acceptAll('isolation', 'level')) {
      const level = parser.expectPhrase('read uncommitted', 'read committed', 'repeatable read', 'serializable');
      isolation = level.toUpperCase().replace(' ', '-') as IsolationLevel;
    } else readOnly = parser.expectPhrase('read only', 'read write') === 'read only';
  });
  return { kind: 'set-transaction', scope, isolation, readOnly };
}

export function lockTables(parser: Parser): TransactionStatement {
  const tables = parser.list(() => {
    const [table, alias] = [parser.tableName(), acceptAlias(parser)];
    parser.accept('low_priority');
    return { table, alias, mode: parser.expectPhrase('read local', 'read', 'write') };
  });
  return { kind: 'lock-tables', tables };
}
