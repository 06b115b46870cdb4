/**
 * How a table is divided, as the catalog keeps it.
 *
 * Rows are stored in leaves: the subpartitions if there are any, and otherwise the partitions. Each leaf is a table of
 * its own to the engine, which knows nothing of partitioning. Leaves are numbered from 0 through the whole table.
 */
import type { TableDefinition, Value } from '@handlerton/core';
import { unknownPartition } from '../errors/partitions.ts';

export interface Partitioning {
  readonly rule: PartitionRule;
  readonly subRule?: PartitionRule;
  /** Each has as many leaves as the others. */
  readonly partitions: readonly Partition[];
}

export interface PartitionRule {
  readonly method: 'range' | 'list' | 'hash' | 'key';
  readonly linear?: boolean;
  /** Without one, the rule takes the values of its columns as they are. */
  readonly expression?: string;
  /** The columns that it reads. */
  readonly columns: readonly string[];
  /** It was written KEY (), so its columns are those of the primary key. */
  readonly followsPrimaryKey?: boolean;
}

export interface Partition {
  readonly name: string;
  /** The tuples that a LIST takes, or the one that bounds a RANGE. A bound stops short at its first MAXVALUE. */
  readonly values?: readonly (readonly Value[])[];
  readonly comment?: string;
  readonly leaves: readonly Leaf[];
}

export interface Leaf {
  /** That of its partition, unless it is a subpartition. */
  readonly name: string;
  readonly comment?: string;
  readonly storage: Pick<TableDefinition, 'id' | 'database' | 'name' | 'path'>;
}

export function isHashed({ method }: Pick<PartitionRule, 'method'>): boolean {
  return method === 'hash' || method === 'key';
}

export function leavesOf({ partitions }: Partitioning): Leaf[] {
  return partitions.flatMap(({ leaves }) => leaves);
}

export function withLeaves(partitioning: Partitioning, change: (leaf: Leaf, place: number) => Leaf): Partitioning {
  const partitions = partitioning.partitions.map((partition, place) => {
    const first = place * partition.leaves.length;
    return { ...partition, leaves: partition.leaves.map((leaf, n) => change(leaf, first + n)) };
  });
  return { ...partitioning, partitions };
}

/** The numbers of the leaves that partitions or subpartitions of these names hold, ascending. */
export function leavesNamed({ partitions }: Partitioning, names: readonly string[], table: string): number[] {
  const named = partitions.flatMap(({ name, leaves }) =>
    leaves.map((leaf) => [name.toLowerCase(), leaf.name.toLowerCase()]),
  );
  const [known, wanted] = [new Set(named.flat()), new Set(names.map((name) => name.toLowerCase()))];
  const unknown = names.find((name) => !known.has(name.toLowerCase()));
  if (unknown !== undefined) throw unknownPartition(unknown, table);
  return [...named.keys()].filter((leaf) => named[leaf].some((name) => wanted.has(name)));
}

/** The names of leaves as EXPLAIN gives them: `p0`, or `p0_p0sp1` for a subpartition. */
export function leafLabels({ partitions, subRule }: Partitioning): string[] {
  return partitions.flatMap(({ name, leaves }) => leaves.map((leaf) => (subRule ? `${name}_${leaf.name}` : name)));
}

export function partitionColumns({ rule, subRule }: Partitioning): string[] {
  return [...rule.columns, ...(subRule?.columns ?? [])];
}

export function columnPlace({ columns }: Pick<TableDefinition, 'columns'>, name: string): number {
  return columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
}
