/** What DDL on one table means for the tables that foreign keys tie it to. */
import { type ForeignKey, type QualifiedName, sameName, type TableSchema } from '../../catalog/schema.ts';
import { noParentTable } from '../../errors/constraints.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { checkLink, checksForeignKeys } from './definition/foreign-keys.ts';

/** Checks some of a table's foreign keys against their parents. With `foreign_key_checks` off, one may be missing. */
export function linkToParents(table: TableSchema, keys: readonly ForeignKey[], session: ServerSession): TableSchema {
  const link = (key: ForeignKey): ForeignKey => {
    const parent = parentOf(table, key, session);
    if (parent) return checkLink(table, key, parent, session);
    if (checksForeignKeys(session)) throw noParentTable(key.parent.name);
    return key;
  };
  return { ...table, foreignKeys: table.foreignKeys.map((key) => (keys.includes(key) ? link(key) : key)) };
}

export function parentOf(table: TableSchema, key: ForeignKey, { catalog }: ServerSession): TableSchema | undefined {
  const parent = sameName(key.parent, table) ? table : catalog.relation(key.parent.database, key.parent.name);
  return parent?.kind === 'table' && !catalog.systemTable(parent) ? parent : undefined;
}

/** A table that takes a name which foreign keys already refer to must be fit to be their parent. */
export function checkOrphans(parent: TableSchema, session: ServerSession): void {
  if (parent.definition.temporary) return;
  for (const { child, foreignKey } of session.catalog.childrenOf(parent)) checkLink(child, foreignKey, parent, session);
}

/** The other tables that refer to a name, each once. */
export function childTables(parent: QualifiedName, { catalog }: ServerSession): TableSchema[] {
  const children = new Set(catalog.childrenOf(parent).map(({ child }) => child));
  return [...children].filter((child) => !sameName(child, parent));
}

/** The same table, with its foreign keys to one parent changed. */
export function withKeysTo(
  parent: QualifiedName,
  child: TableSchema,
  change: (key: ForeignKey) => ForeignKey,
): TableSchema {
  return { ...child, foreignKeys: child.foreignKeys.map((key) => (sameName(key.parent, parent) ? change(key) : key)) };
}

/** The names with those of their tables' parents and children, whose statements may reach them. */
export function withRelatives(names: readonly QualifiedName[], session: ServerSession): QualifiedName[] {
  const relativesOf = (name: QualifiedName): QualifiedName[] => {
    const table = session.catalog.relation(name.database, name.name);
    const parents = table?.kind === 'table' ? table.foreignKeys.map(({ parent }) => parent) : [];
    return [...parents, ...childTables(name, session)];
  };
  // Under LOCK TABLES a relative that is locked for reading would be refused, and none can change meanwhile.
  return session.tables.explicit.restricted ? [...names] : [...names, ...names.flatMap(relativesOf)];
}
