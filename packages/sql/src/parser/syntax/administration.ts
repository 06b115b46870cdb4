import type { TableNameNode, VariableScope } from './names.ts';
import type { ExpressionNode } from './query.ts';

/**
 * One assignment of SET. A system variable's value is a `default` node for DEFAULT, and a string literal for a bare
 * word such as ON. A scope keyword holds for the plain names after it. A `charset` is absent for DEFAULT.
 */
export type SettingNode =
  | { readonly kind: 'user-variable'; readonly name: string; readonly value: ExpressionNode }
  | {
      readonly kind: 'system-variable';
      /** In lower case. */
      readonly name: string;
      /** Absent only for `@@name`, which for a transaction's characteristics means the next transaction. */
      readonly scope?: VariableScope;
      readonly value: ExpressionNode;
    }
  | { readonly kind: 'names'; readonly charset?: string; readonly collation?: string }
  | { readonly kind: 'charset'; readonly charset?: string };

export interface SetStatement {
  readonly kind: 'set';
  readonly settings: readonly SettingNode[];
}

export interface UseStatement {
  readonly kind: 'use';
  readonly database: string;
}

export interface DoStatement {
  readonly kind: 'do';
  readonly expressions: readonly ExpressionNode[];
}

export interface KillStatement {
  readonly kind: 'kill';
  readonly target: 'connection' | 'query';
  readonly id: ExpressionNode;
}

export interface FlushTablesStatement {
  readonly kind: 'flush-tables';
  /** Empty means all. */
  readonly tables: readonly TableNameNode[];
  readonly lock?: 'read' | 'export';
}

export type FlushTarget =
  | 'status'
  | 'privileges'
  | 'hosts'
  | 'optimizer_costs'
  | 'user_resources'
  | 'logs'
  | 'binary logs'
  | 'engine logs'
  | 'error logs'
  | 'general logs'
  | 'relay logs'
  | 'slow logs';

export interface FlushStatement {
  readonly kind: 'flush';
  readonly targets: readonly FlushTarget[];
}

export interface MaintainTablesStatement {
  readonly kind: 'maintain-tables';
  readonly operation: 'check' | 'analyze' | 'optimize' | 'repair' | 'checksum';
  readonly tables: readonly TableNameNode[];
  /** In lower case: `quick`, `extended`, `for upgrade` and the like. */
  readonly options: readonly string[];
}

export interface PrepareStatement {
  readonly kind: 'prepare';
  readonly name: string;
  /** A string literal or a user variable. */
  readonly source: ExpressionNode;
}

export interface ExecuteStatement {
  readonly kind: 'execute';
  readonly name: string;
  /** The user variables after USING. */
  readonly variables: readonly string[];
}

export interface DeallocateStatement {
  readonly kind: 'deallocate';
  readonly name: string;
}

export type AdministrationStatement =
  | SetStatement
  | UseStatement
  | DoStatement
  | KillStatement
  | FlushTablesStatement
  | FlushStatement
  | MaintainTablesStatement
  | PrepareStatement
  | ExecuteStatement
  | DeallocateStatement;
