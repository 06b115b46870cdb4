/** How a table's new definition differs from its old one, as far as storage is concerned. */
import type { DataType } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { maxBytesOf } from '@handlerton/core/parts';
import type { ColumnSchema, IndexSchema, TableSchema } from '../../../catalog/schema.ts';
import type { TableDraft } from '../definition/draft.ts';
import { sameParts } from '../definition/indexes.ts';
import { isVarying, lengthBytes } from '../definition/limits.ts';

/** One ALTER TABLE, with its outcome worked out but nothing done yet. */
export interface Alteration {
  readonly before: TableSchema;
  readonly after: TableSchema;
  /** What `after` was made from. Its columns know their old places. */
  readonly draft: TableDraft;
}

/** The options that say nothing of how rows are stored. */
const LEAVE_ROWS_ALONE = { stats_persistent: undefined, stats_auto_recalc: undefined, stats_sample_pages: undefined };

/** Each new column with the one that it comes from. */
export function columnPairs({ before, after, draft }: Alteration): { column: ColumnSchema; old?: ColumnSchema }[] {
  return after.columns.map((column, place) => {
    const { source } = draft.columns[place];
    return { column, old: source === undefined ? undefined : before.columns[source] };
  });
}

/** Whether the columns that stay are stored as before, in their old order, in the same kind of table. */
export function keepsOldColumns(alteration: Alteration): boolean {
  const { before, after, draft } = alteration;
  const isUnchanged = ({ column, old }: { column: ColumnSchema; old?: ColumnSchema }): boolean =>
    !old ||
    (storesAlike(old.type, column.type) &&
      old.nullable === column.nullable &&
      Boolean(old.autoIncrement) === Boolean(column.autoIncrement) &&
      old.generated?.expression === column.generated?.expression);
  const sources = draft.columns.flatMap(({ source }) => source ?? []);
  const layout = ({ options }: TableSchema): object => ({ ...options, ...LEAVE_ROWS_ALONE });
  return (
    before.engine === after.engine &&
    sources.every((source, n) => n === 0 || source > sources[n - 1]) &&
    columnPairs(alteration).every(isUnchanged) &&
    sameFields(layout(before), layout(after))
  );
}

/** Whether the rows that are stored now are, as they stand, the rows of the new table. */
export function keepsRows(alteration: Alteration): boolean {
  const { before, draft } = alteration;
  const isWhole =
    draft.columns.length === before.columns.length && draft.columns.every(({ source }) => source !== undefined);
  return isWhole && keepsOldColumns(alteration);
}

export function keepsIndexes({ before, after, draft }: Alteration): boolean {
  const isUnchanged = ({ id, algorithm, parts }: IndexSchema, place: number): boolean => {
    const old = before.indexes[place];
    const oldParts = parts.map((part) => ({ ...part, column: draft.columns[part.column].source ?? -1 }));
    return old.id === id && old.algorithm === algorithm && sameParts(old.parts, oldParts);
  };
  return before.indexes.length === after.indexes.length && after.indexes.every(isUnchanged);
}

/** Whether the only change to storage is new columns that pass a test. */
export function onlyAddsColumns(alteration: Alteration, test: (column: ColumnSchema) => boolean): boolean {
  const { before, after } = alteration;
  const added = columnPairs(alteration).flatMap(({ column, old }) => (old ? [] : column));
  const keepsAll = added.length > 0 && after.columns.length === before.columns.length + added.length;
  return keepsAll && added.every(test) && keepsOldColumns(alteration) && keepsIndexes(alteration);
}

/** Whether every value of one type is stored in just the same way under the other. */
export function storesAlike(from: DataType, to: DataType): boolean {
  if ('members' in from && 'members' in to) {
    const keepsMembers = from.members.every((member, place) => to.members[place] === member);
    return (
      keepsMembers && from.kind === to.kind && from.collation === to.collation && maxBytesOf(from) === maxBytesOf(to)
    );
  }
  const shown = { displayWidth: undefined, zerofill: undefined };
  return sameFields({ ...from, ...shown }, { ...to, ...shown });
}

/** Whether a VARCHAR or VARBINARY only gains room. */
export function widens(from: DataType, to: DataType): boolean {
  if (!('form' in from && 'form' in to && isVarying(from) && isVarying(to)) || to.length < from.length) return false;
  if (from.kind === 'binary' || to.kind === 'binary') return from.kind === to.kind;
  return from.collation === to.collation;
}

/** Whether MySQL changes the one type to the other without copying the table. */
export function changesInPlace(from: DataType, to: DataType, isIndexed: boolean): boolean {
  if (storesAlike(from, to)) return true;
  if (from.kind === 'text' && to.kind === 'text' && from.collation !== to.collation) {
    const [old, charset] = [from, to].map(({ collation }) => collationNamed(collation).charset.name);
    const keepsBytes = old === charset || (old === 'utf8mb3' && charset === 'utf8mb4');
    const isSameSize = lengthBytes(from) === lengthBytes(to);
    return !isIndexed && keepsBytes && isSameSize && changesInPlace({ ...from, collation: to.collation }, to, false);
  }
  return widens(from, to) && lengthBytes(from) === lengthBytes(to);
}

/** For plain data of one level, in which `false` and a missing field mean the same. */
function sameFields(a: object, b: object): boolean {
  const stated = (fields: object): string => {
    const entries = Object.entries(fields).filter(([, value]) => value !== undefined && value !== false);
    return JSON.stringify(entries.sort());
  };
  return stated(a) === stated(b);
}
