/** The statements about a connection, its transaction and its locks. */
import type { IsolationLevel } from '@handlerton/core';
import type { ExpressionNode, TableName } from './query.ts';

/** `chain` and `release` are undefined unless written, with or without NO. */
export type TransactionStatement =
  | { readonly kind: 'begin'; readonly readOnly?: boolean; readonly consistentSnapshot: boolean }
  | { readonly kind: 'commit'; readonly chain?: boolean; readonly release?: boolean }
  | { readonly kind: 'rollback'; readonly chain?: boolean; readonly release?: boolean }
  | { readonly kind: 'savepoint'; readonly name: string }
  | { readonly kind: 'rollback-to'; readonly name: string }
  | { readonly kind: 'release-savepoint'; readonly name: string }
  | SetTransactionStatement
  | { readonly kind: 'lock-tables'; readonly tables: readonly LockedTableNode[] }
  | { readonly kind: 'unlock-tables' };

/** Without a scope, it is for the next transaction only. */
export interface SetTransactionStatement {
  readonly kind: 'set-transaction';
  readonly scope?: 'global' | 'session';
  readonly isolation?: IsolationLevel;
  readonly readOnly?: boolean;
}

export interface LockedTableNode {
  readonly table: TableName;
  readonly alias?: string;
  readonly mode: 'read' | 'read local' | 'write';
}

export type SessionStatement =
  | { readonly kind: 'empty' }
  | { readonly kind: 'reset-query-cache' }
  | { readonly kind: 'use'; readonly database: string }
  | { readonly kind: 'do'; readonly expressions: readonly ExpressionNode[] }
  | { readonly kind: 'set'; readonly settings: readonly SettingNode[] }
  /** `source` is a string literal or a user variable. */
  | { readonly kind: 'prepare'; readonly name: string; readonly source: ExpressionNode }
  | { readonly kind: 'execute'; readonly name: string; readonly variables: readonly string[] }
  | { readonly kind: 'deallocate'; readonly name: string }
  | { readonly kind: 'kill'; readonly what: 'query' | 'connection'; readonly id: ExpressionNode }
  | { readonly kind: 'rotate-master-key'; readonly engine: string }
  | { readonly kind: 'flush-tables'; readonly tables: readonly TableName[]; readonly withReadLock: boolean }
  /** In lower case: `status`, `privileges`, `binary logs` and so on. */
  | { readonly kind: 'flush'; readonly subjects: readonly string[] };

export type SettingNode =
  | { readonly kind: 'user-variable'; readonly name: string; readonly value: ExpressionNode }
  | SystemSettingNode
  /** Without a character set, DEFAULT. */
  | { readonly kind: 'names'; readonly charset?: string; readonly collation?: string }
  | { readonly kind: 'charset'; readonly charset?: string };

export interface SystemSettingNode {
  readonly kind: 'system-variable';
  /** In lower case. */
  readonly name: string;
  /** Undefined only for a bare `@@name`, which for the transaction's characteristics means the next transaction. */
  readonly scope?: 'global' | 'session';
  /** Undefined for DEFAULT. A bare word, such as ON or InnoDB, is a string literal. */
  readonly value?: ExpressionNode;
}
