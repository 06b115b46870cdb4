import type { IsolationLevel } from '@handlerton/core';
import type { TableNameNode, VariableScope } from './names.ts';

export interface BeginStatement {
  readonly kind: 'begin';
  readonly consistentSnapshot: boolean;
  readonly readOnly?: boolean;
}

/** Where `chain` or `release` is absent, `completion_type` decides. */
export interface EndTransactionStatement<Kind extends 'commit' | 'rollback'> {
  readonly kind: Kind;
  readonly chain?: boolean;
  readonly release?: boolean;
}

export interface SavepointStatement<Kind extends 'savepoint' | 'rollback-to-savepoint' | 'release-savepoint'> {
  readonly kind: Kind;
  readonly name: string;
}

export interface SetTransactionStatement {
  readonly kind: 'set-transaction';
  /** Without one, it is for the next transaction only. */
  readonly scope?: VariableScope;
  readonly isolation?: IsolationLevel;
  readonly readOnly?: boolean;
}

export interface TableLockNode {
  readonly table: TableNameNode;
  readonly alias?: string;
  readonly mode: 'read' | 'read-local' | 'write';
}

export interface LockTablesStatement {
  readonly kind: 'lock-tables';
  readonly locks: readonly TableLockNode[];
}

export interface UnlockTablesStatement {
  readonly kind: 'unlock-tables';
}

export type TransactionStatement =
  | BeginStatement
  | EndTransactionStatement<'commit'>
  | EndTransactionStatement<'rollback'>
  | SavepointStatement<'savepoint'>
  | SavepointStatement<'rollback-to-savepoint'>
  | SavepointStatement<'release-savepoint'>
  | SetTransactionStatement
  | LockTablesStatement
  | UnlockTablesStatement;
