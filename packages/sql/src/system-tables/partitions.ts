import { runTask, type TableStatistics, type Task } from '@handlerton/core';
import { dateTimeOfEpoch } from '@handlerton/core/internal';
import type { Catalog } from '../catalog/catalog.ts';
import type { TableSchema } from '../catalog/schema.ts';
import type { SystemTable } from '../catalog/system-engine.ts';
import { quoteIdentifier } from '../parser/quoting.ts';
import { partitionsOf } from '../partitions/partitioned-table.ts';
import type { Leaf, Partition, PartitionRule } from '../partitions/partitioning.ts';
import {
  CATALOG,
  declareTable,
  exactName,
  longText,
  moment,
  optional,
  ordinal,
  quantity,
  type Reading,
  unknown,
  word,
} from './declaration.ts';
import { measure } from './measurements.ts';
import { methodText, valuesText } from './partition-text.ts';
import { type RelationSource, tablesOf } from './relations.ts';

interface LeafSubject {
  readonly table: TableSchema;
  readonly partition?: Partition & { readonly position: number };
  readonly subpartition?: Leaf & { readonly position: number };
  readonly statistics: TableStatistics | undefined;
}

const MEASURED = ['TABLE_ROWS', 'AVG_ROW_LENGTH', 'DATA_LENGTH', 'INDEX_LENGTH', 'DATA_FREE'];

/** One row for each partition or subpartition, and one for each table that has none. */
export function partitionsTable(catalog: Catalog, relations: RelationSource): SystemTable {
  function* subjects(reading: Reading): Task<LeafSubject[]> {
    const found: LeafSubject[] = [];
    for (const table of tablesOf(relations(reading))) {
      if (catalog.systemTable(table)) continue;
      found.push(...leafSubjects(table, reading.wants(...MEASURED) ? yield* statisticsOf(table, catalog) : []));
    }
    return found;
  }
  const size = (read: (statistics: TableStatistics) => number | undefined) =>
    optional(quantity(({ statistics }: LeafSubject) => statistics && Math.round(read(statistics) ?? 0)));

  return declareTable<LeafSubject>({
    name: 'PARTITIONS',
    key: ['TABLE_SCHEMA', 'TABLE_NAME'],
    subjects: (reading) => runTask(subjects(reading)),
    fields: {
      TABLE_CATALOG: CATALOG,
      TABLE_SCHEMA: exactName(({ table }) => table.database),
      TABLE_NAME: exactName(({ table }) => table.name),
      PARTITION_NAME: optional(word(({ partition }) => partition?.name)),
      SUBPARTITION_NAME: optional(word(({ subpartition }) => subpartition?.name)),
      PARTITION_ORDINAL_POSITION: optional(ordinal(({ partition }) => partition?.position)),
      SUBPARTITION_ORDINAL_POSITION: optional(ordinal(({ subpartition }) => subpartition?.position)),
      PARTITION_METHOD: optional(word(({ table: { partitioning } }) => partitioning && methodText(partitioning.rule))),
      SUBPARTITION_METHOD: optional(
        word(({ table: { partitioning } }) => partitioning?.subRule && methodText(partitioning.subRule)),
      ),
      PARTITION_EXPRESSION: optional(longText(({ table }) => expressionText(table.partitioning?.rule))),
      SUBPARTITION_EXPRESSION: optional(longText(({ table }) => expressionText(table.partitioning?.subRule))),
      PARTITION_DESCRIPTION: optional(
        longText(
          ({ table, partition }) =>
            partition && table.partitioning && valuesText(partition, table.partitioning.rule, table),
        ),
      ),
      TABLE_ROWS: size(({ rows }) => rows),
      AVG_ROW_LENGTH: size(({ rows, dataBytes = 0 }) => rows && Math.floor(dataBytes / rows)),
      DATA_LENGTH: size(({ dataBytes }) => dataBytes),
      MAX_DATA_LENGTH: optional(quantity(() => 0)),
      INDEX_LENGTH: size(({ indexBytes }) => indexBytes),
      DATA_FREE: size(({ freeBytes }) => freeBytes),
      CREATE_TIME: optional(moment(({ table }) => (table.createdAt ? dateTimeOfEpoch(table.createdAt) : undefined))),
      UPDATE_TIME: optional(moment(unknown)),
      CHECK_TIME: optional(moment(unknown)),
      CHECKSUM: optional(quantity(unknown)),
      PARTITION_COMMENT: longText(({ partition, subpartition }) => subpartition?.comment ?? partition?.comment ?? ''),
      NODEGROUP: word(({ partition }) => (partition ? 'default' : '')),
      TABLESPACE_NAME: optional(word(unknown)),
    },
  });
}

function leafSubjects(table: TableSchema, statistics: readonly (TableStatistics | undefined)[]): LeafSubject[] {
  const { partitioning } = table;
  if (!partitioning) return [{ table, statistics: statistics[0] }];
  return partitioning.partitions.flatMap((partition, place) =>
    partition.leaves.map((leaf, n) => ({
      table,
      partition: { ...partition, position: place + 1 },
      subpartition: partitioning.subRule && { ...leaf, position: n + 1 },
      statistics: statistics[place * partition.leaves.length + n],
    })),
  );
}

function* statisticsOf(table: TableSchema, catalog: Catalog): Task<(TableStatistics | undefined)[]> {
  const { statistics } = yield* measure(table, catalog);
  const open = statistics && table.partitioning && (yield* catalog.peekTable(table));
  return (open && partitionsOf(open)?.set.tables.map((leaf) => leaf.statistics())) || [statistics];
}

function expressionText(rule: PartitionRule | undefined): string | undefined {
  if (!rule || rule.followsPrimaryKey) return undefined;
  return rule.expression ?? rule.columns.map(quoteIdentifier).join(',');
}
