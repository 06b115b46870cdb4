import type { Key } from '@handlerton/core';
import type { Catalog } from '../catalog/catalog.ts';
import type { Relation, TableSchema, ViewSchema } from '../catalog/schema.ts';
import { withoutTrailingSpaces } from '../expressions/text/code-points.ts';
import type { ResultColumn } from '../session/result.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { Reading } from './declaration.ts';

/** Gives the relations that a system table describes, by a key of none, a database's name, or that and their own. */
export type RelationSource = (reading: Reading) => readonly Relation[];

/** Binds a view's query. It is passed in, since the binder is a later layer. */
export type ViewDescriber = (view: ViewSchema, session: ServerSession) => readonly ResultColumn[];

/** Those that the connection may know of, in order of database and name. */
export function catalogRelations(catalog: Catalog): RelationSource {
  const all = (key: Key): readonly Relation[] => {
    const [database, name] = namesIn(key);
    if (name !== undefined) return [catalog.relation(database, name) ?? []].flat().filter(matching(key));
    return databasesIn(key, catalog).flatMap((database) => sortedByName(catalog.relations(database)));
  };
  return ({ key, session: { rights } }) => all(key).filter(({ database, name }) => rights.sees(database, name));
}

/** The database that a key starts with, or all of them. */
export function databasesIn(key: Key, catalog: Catalog): string[] {
  return key.length > 0 ? namesIn(key).slice(0, 1) : sortedByName(catalog.databases()).map(({ name }) => name);
}

export const temporaryRelations: RelationSource = ({ session, key }) =>
  session.temporaryTables.all().filter(matching(key));

export function tablesOf(relations: readonly Relation[]): TableSchema[] {
  return relations.filter((relation) => relation.kind === 'table');
}

export function sortedByName<T extends { readonly name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

function matching(key: Key): (relation: Relation) => boolean {
  const [database, name] = namesIn(key);
  return (relation) =>
    (database ?? relation.database) === relation.database && (name ?? relation.name) === relation.name;
}

/** The columns' collation ignores trailing spaces. NULL matches nothing, and no name is empty. */
function namesIn(key: Key): string[] {
  return key.map((value) => (typeof value === 'string' ? withoutTrailingSpaces(value) : ''));
}
