import { type KeyPart, runTask, type Task } from '@handlerton/core';
import { BOUNDS_BYTES } from '@handlerton/core/parts';
import type { Catalog } from '../catalog/catalog.ts';
import type { IndexSchema, TableSchema } from '../catalog/schema.ts';
import type { SystemTable } from '../catalog/system-engine.ts';
import {
  CATALOG,
  declareTable,
  exactName,
  longText,
  optional,
  ordinal,
  phrase,
  quantity,
  type Reading,
  unknown,
  word,
  yesOrNo,
} from './declaration.ts';
import { type Measurements, measure } from './measurements.ts';
import { type RelationSource, tablesOf } from './relations.ts';

interface PartSubject {
  readonly table: TableSchema;
  readonly index: IndexSchema;
  readonly part: KeyPart;
  readonly position: number;
  readonly ordered: boolean;
  readonly cardinality: number | undefined;
}

/** One row for each part of each index. */
export function statisticsTable(name: string, catalog: Catalog, relations: RelationSource): SystemTable {
  function* subjects(reading: Reading): Task<PartSubject[]> {
    const found: PartSubject[] = [];
    const measures = reading.wants('CARDINALITY', 'COLLATION', 'INDEX_TYPE');
    for (const table of tablesOf(relations(reading))) {
      if (catalog.systemTable(table)) continue;
      found.push(...partsOf(table, measures ? yield* measure(table, catalog) : {}));
    }
    return found;
  }

  return declareTable<PartSubject>({
    name,
    key: ['TABLE_SCHEMA', 'TABLE_NAME'],
    subjects: (reading) => runTask(subjects(reading)),
    fields: {
      TABLE_CATALOG: CATALOG,
      TABLE_SCHEMA: exactName(({ table }) => table.database),
      TABLE_NAME: exactName(({ table }) => table.name),
      NON_UNIQUE: ordinal(({ index }) => Number(index.kind !== 'primary' && index.kind !== 'unique')),
      INDEX_SCHEMA: exactName(({ table }) => table.database),
      INDEX_NAME: word(({ index }) => index.name),
      SEQ_IN_INDEX: ordinal(({ position }) => position + 1),
      COLUMN_NAME: optional(
        word((subject) => (expressionOf(subject) ? undefined : subject.table.columns[subject.part.column].name)),
      ),
      COLLATION: optional(word(({ ordered, part }) => (ordered ? (part.descending ? 'D' : 'A') : undefined))),
      CARDINALITY: optional(quantity(({ cardinality }) => cardinality)),
      SUB_PART: optional(quantity(({ index, part }) => (index.kind === 'spatial' ? BOUNDS_BYTES : part.prefix))),
      PACKED: optional(word(unknown)),
      NULLABLE: word(({ table, part }) => (table.columns[part.column].nullable ? 'YES' : '')),
      INDEX_TYPE: word(({ index: { kind }, ordered }) =>
        kind === 'fulltext' || kind === 'spatial' ? kind.toUpperCase() : ordered ? 'BTREE' : 'HASH',
      ),
      COMMENT: word(() => ''),
      INDEX_COMMENT: phrase(({ index }) => index.comment ?? ''),
      IS_VISIBLE: yesOrNo(({ index }) => !index.invisible),
      EXPRESSION: optional(longText(expressionOf)),
    },
  });
}

function expressionOf({ table, part }: PartSubject): string | undefined {
  const { hidden, generated } = table.columns[part.column];
  return hidden ? generated?.expression : undefined;
}

function partsOf(table: TableSchema, { statistics, indexes }: Measurements): PartSubject[] {
  return table.indexes.flatMap((index, place) => {
    const ordered = indexes
      ? indexes[place].order !== undefined || index.kind === 'spatial'
      : index.algorithm !== 'hash' && index.kind !== 'fulltext';
    return index.parts.map((part, position) => {
      const rowsPerKey = statistics?.rowsPerKey?.[place]?.[position];
      const cardinality = statistics && rowsPerKey ? Math.round(statistics.rows / rowsPerKey) : undefined;
      return { table, index, part, position, ordered, cardinality };
    });
  });
}
