/** PARTITION BY, and the forms of ALTER TABLE that manage partitions. */
import type { ExpressionNode, TableName } from './query.ts';

/** It has an expression or columns. */
export interface PartitionRuleNode {
  readonly method: 'range' | 'list' | 'hash' | 'key';
  readonly linear: boolean;
  readonly expression?: { readonly expression: ExpressionNode; readonly text: string };
  readonly columns?: readonly string[];
  /** PARTITIONS n, or SUBPARTITIONS n. */
  readonly count?: number;
}

export interface PartitioningNode {
  readonly rule: PartitionRuleNode;
  readonly subRule?: PartitionRuleNode;
  readonly partitions: readonly PartitionNode[];
}

export type BoundNode = ExpressionNode | { readonly kind: 'maxvalue' };

export interface PartitionNode {
  readonly name: string;
  /** A bound is one tuple. A list has one for each item. */
  readonly values?: { readonly form: 'less than' | 'in'; readonly tuples: readonly (readonly BoundNode[])[] };
  readonly options: ReadonlyMap<string, string>;
  readonly subpartitions: readonly PartitionNode[];
}

/** Where `names` is missing, it is ALL. */
export type PartitionActionNode =
  | { readonly kind: 'add'; readonly partitions: readonly PartitionNode[]; readonly count?: number }
  | { readonly kind: 'drop'; readonly names: readonly string[] }
  | { readonly kind: 'coalesce'; readonly count: number }
  | { readonly kind: 'reorganize'; readonly names: readonly string[]; readonly partitions: readonly PartitionNode[] }
  | { readonly kind: 'exchange'; readonly name: string; readonly table: TableName; readonly validates: boolean }
  | { readonly kind: 'truncate' | 'rebuild'; readonly names?: readonly string[] }
  | { readonly kind: 'analyze' | 'check' | 'optimize' | 'repair'; readonly names?: readonly string[] };
