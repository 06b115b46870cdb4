/** Keeps foreign keys sound while a table on either side of them is altered. */
import { indexStartingWith } from '../../../catalog/keys.ts';
import { type ForeignKey, placeOf, sameName, type TableSchema } from '../../../catalog/schema.ts';
import {
  childColumnChanged,
  indexNeededByForeignKey,
  parentColumnChanged,
  parentColumnDropped,
} from '../../../errors/constraints.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { TableDraft } from '../definition/draft.ts';
import { checkLink, checksForeignKeys, columnNamed } from '../definition/foreign-keys.ts';
import type { Redefinition } from '../new-storage.ts';
import { childTables, parentOf, withKeysTo } from '../relatives.ts';
import { type Alteration, storesAlike, widens } from './comparison.ts';

/** The name that a column has in the draft, or undefined if it is dropped. */
export function newNameOf(name: string, before: TableSchema, draft: TableDraft): string | undefined {
  const place = placeOf(before.columns, name);
  return draft.columns.find(({ source }) => source === place)?.name;
}

/** A key that refers to the altered table, with the new names of the table and its columns. */
export function following(key: ForeignKey, child: string, before: TableSchema, draft: TableDraft): ForeignKey {
  const parentColumns = key.parentColumns.map((name) => {
    const renamed = newNameOf(name, before, draft);
    if (renamed === undefined) throw parentColumnDropped(name, key.name, child);
    return renamed;
  });
  return { ...key, parent: { database: draft.database, name: draft.name }, parentColumns };
}

/** Checks the keys that the table had already, and still has. */
export function checkKeptKeys(alteration: Alteration, kept: readonly ForeignKey[], session: ServerSession): void {
  const { after } = alteration;
  for (const key of kept) {
    checkIndexStays(alteration, key.columns);
    if (sameName(key.parent, after)) checkIndexStays(alteration, key.parentColumns);
    const parent = parentOf(after, key, session);
    const retyped = key.columns.filter((name) => isRetyped(alteration, name));
    if (!parent || (retyped.length === 0 && parent !== after)) continue;
    checkLink(after, key, parent, session);
    if (retyped.length > 0 && checksForeignKeys(session)) throw childColumnChanged(retyped[0], key.name);
  }
}

/** Checks the keys of other tables that refer to this one, and gives those tables that have to follow a new name. */
export function followingChildren(alteration: Alteration, session: ServerSession): Redefinition[] {
  const { before, after, draft } = alteration;
  if (draft.temporary) return [];
  return childTables(before, session).flatMap((child) => {
    const follower = withKeysTo(before, child, (old) => {
      const key = following(old, child.name, before, draft);
      checkIndexStays(alteration, key.parentColumns);
      const retyped = key.parentColumns.find((name) => isRetyped(alteration, name));
      if (retyped !== undefined) {
        checkLink(child, key, after, session);
        if (checksForeignKeys(session)) throw parentColumnChanged(retyped, key.name, child.name);
      }
      const isSame = sameName(before, after) && key.parentColumns.every((name, n) => name === old.parentColumns[n]);
      return isSame ? old : key;
    });
    const hasChanged = follower.foreignKeys.some((key, place) => key !== child.foreignKeys[place]);
    return hasChanged ? [{ before: child, after: follower }] : [];
  });
}

function checkIndexStays(alteration: Alteration, columns: readonly string[]): void {
  if (indexStartingWith(alteration.after, columns)) return;
  const oldNames = columns.map((name) => oldColumnOf(alteration, name).name);
  throw indexNeededByForeignKey(indexStartingWith(alteration.before, oldNames)?.name ?? oldNames[0]);
}

/** Whether a column's values may come out different. */
function isRetyped(alteration: Alteration, name: string): boolean {
  const [from, to] = [oldColumnOf(alteration, name).type, columnNamed(alteration.after, name).type];
  return !storesAlike(from, to) && !widens(from, to);
}

function oldColumnOf({ before, draft }: Alteration, name: string): TableSchema['columns'][number] {
  const column = draft.columns[placeOf(draft.columns, name)];
  return column.source === undefined ? column : before.columns[column.source];
}
