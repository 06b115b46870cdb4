import type { KeyRange, Row, TableDefinition } from '@handlerton/core';
import { noPartitionFor } from '../errors/partitions.ts';
import { Division, NO_PART } from './division.ts';
import type { Partitioning } from './partitioning.ts';

/** Finds the leaf of a row, and the leaves that rows with certain values can be in. */
export class Router {
  /** The partitions, and then the subpartitions if there are any. */
  readonly divisions: readonly Division[];
  readonly columns: readonly number[];
  readonly #leavesEach: number;

  constructor(
    private readonly partitioning: Partitioning,
    table: Pick<TableDefinition, 'columns'>,
  ) {
    const { rule, subRule, partitions } = partitioning;
    this.#leavesEach = partitions[0].leaves.length;
    const top = new Division(rule, partitions.length, partitions, table);
    this.divisions = subRule ? [top, new Division(subRule, this.#leavesEach, [], table)] : [top];
    this.columns = this.divisions.flatMap(({ columns }) => columns);
  }

  find(row: Row): number | undefined {
    const [top, sub] = this.divisions;
    const part = top.partOf(row);
    return part === NO_PART ? undefined : part * this.#leavesEach + (sub ? sub.partOf(row) : 0);
  }

  /** The same, for a row that has to be stored. */
  leafOf(row: Row): number {
    const leaf = this.find(row);
    if (leaf !== undefined) return leaf;
    const [value] = this.divisions[0].valuesOf(row);
    throw noPartitionFor(this.partitioning.rule.expression ? String(value ?? 'NULL') : 'from column_list');
  }

  /** @param ranges For each division, those that the rows are in. Undefined where nothing is known. */
  leavesIn(ranges: readonly (readonly KeyRange[] | undefined)[]): number[] {
    const [parts, subparts = [0]] = this.divisions.map((division, level) => partsIn(division, ranges[level]));
    return parts.flatMap((part) => subparts.map((subpart) => part * this.#leavesEach + subpart));
  }
}

function partsIn(division: Division, ranges: readonly KeyRange[] | undefined): number[] {
  const found = ranges?.map((range) => division.partsIn(range));
  if (!found || found.includes(undefined)) return Array.from({ length: division.count }, (_, part) => part);
  return [...new Set(found.flatMap((parts) => parts ?? []))].sort((a, b) => a - b);
}
