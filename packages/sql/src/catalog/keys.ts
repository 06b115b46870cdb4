/** Questions about a table's indexes. */
import { type IndexSchema, placeOf, type TableSchema } from './schema.ts';

type Keyed = Pick<TableSchema, 'columns' | 'indexes'>;

/** The primary key, or else the first unique index that could be one. */
export function effectivePrimaryKey({ columns, indexes }: Keyed): IndexSchema | undefined {
  return indexes.find(
    ({ kind, parts }) =>
      kind === 'primary' ||
      (kind === 'unique' && parts.every(({ column, prefix }) => !columns[column].nullable && prefix === undefined)),
  );
}

/** The first index that starts with these whole columns, in this order, as each side of a foreign key needs. */
export function indexStartingWith({ columns, indexes }: Keyed, names: readonly string[]): IndexSchema | undefined {
  const places = names.map((name) => placeOf(columns, name));
  return indexes.find(
    ({ kind, parts }) =>
      kind !== 'fulltext' && places.every((place, n) => parts[n]?.column === place && parts[n].prefix === undefined),
  );
}
