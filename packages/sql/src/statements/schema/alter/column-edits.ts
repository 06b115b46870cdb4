/**
 * The clauses of ALTER TABLE that concern columns.
 *
 * They do not act one after another. One that drops, changes or renames a column names it as the table had it before
 * the statement, so two columns can swap names. AFTER uses the new names.
 */
import type { DataType, Task } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { placeOf, type TableSchema } from '../../../catalog/schema.ts';
import { generatedColumnCannot, noColumnsLeft, noSuchColumn, nothingToDrop } from '../../../errors/definition.ts';
import { LARGE_LENGTHS, largeLength } from '../../../expressions/typing/types.ts';
import type { AlterActionNode, ColumnPlaceNode } from '../../../parser/syntax/index.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { StatementContext } from '../../context.ts';
import { columnOf, defaultOf, storedDefault } from '../definition/columns.ts';
import type { ColumnDraft, TableDraft } from '../definition/draft.ts';

export function* editColumns(
  actions: readonly AlterActionNode[],
  before: TableSchema,
  draft: TableDraft,
  context: StatementContext,
): Task<void> {
  /** The old columns that no clause has dropped, changed or renamed. */
  const untouched = [...draft.columns];
  const take = (name: string): ColumnDraft | undefined => {
    const place = placeOf(untouched, name);
    return place < 0 ? undefined : untouched.splice(place, 1)[0];
  };
  const existing = (name: string, column = take(name)): ColumnDraft => {
    if (!column) throw noSuchColumn(name, before.name);
    return column;
  };
  const replace = (old: ColumnDraft, ...columns: ColumnDraft[]): void => {
    draft.columns.splice(draft.columns.indexOf(old), 1, ...columns);
  };

  for (const action of actions) {
    if (action.kind !== 'drop' || action.what !== 'column') continue;
    const old = take(action.name);
    if (!old) throw nothingToDrop(action.name);
    replace(old);
  }
  const placements: { column: ColumnDraft; place?: ColumnPlaceNode }[] = [];
  for (const action of actions) {
    if (action.kind === 'add' && action.element.kind === 'column') {
      placements.push({ column: yield* columnOf(action.element, draft.collation, context), place: action.place });
    } else if (action.kind === 'change-column') {
      const old = existing(action.name);
      const column = { ...(yield* columnOf(action.column, draft.collation, context)), source: old.source };
      if (isVirtual(old) !== isVirtual(column)) throw generatedColumnCannot('change between stored and virtual');
      replace(old, column);
      if (action.place) placements.push({ column, place: action.place });
    } else if (action.kind === 'rename' && action.what === 'column') {
      const old = existing(action.from);
      replace(old, { ...old, name: action.to });
    }
  }
  for (const { column, place } of placements) {
    if (column.source !== undefined) replace(column);
    draft.columns.splice(positionOf(place, draft, before), 0, column);
  }
  if (draft.columns.length === 0) throw noColumnsLeft();

  for (const action of actions) {
    if (action.kind !== 'set-default' && (action.kind !== 'set-visibility' || action.what !== 'column')) continue;
    const old = draft.columns[placeOf(draft.columns, action.name)];
    if (!old) throw noSuchColumn(action.name, before.name);
    if (action.kind === 'set-visibility') replace(old, { ...old, invisible: action.invisible || undefined });
    else if (!action.default) replace(old, { ...old, default: undefined, defaultDropped: true });
    else replace(old, { ...old, default: yield* defaultOf(action.default, old, context), defaultDropped: undefined });
  }
}

/** CONVERT TO CHARACTER SET. A column keeps room for as many characters as it had. */
export function convertColumns(draft: TableDraft, session: ServerSession): void {
  draft.columns = draft.columns.map((old) => {
    const column = { ...old, type: convertedType(old.type, draft.collation) };
    if (column.type === old.type || old.default?.kind !== 'value' || old.default.value === null) return column;
    const value = storedDefault({ type: old.type, value: old.default.value }, column, session);
    return { ...column, default: { kind: 'value', value } };
  });
}

function convertedType(type: DataType, collation: string): DataType {
  if (!('collation' in type)) return type;
  if (type.kind !== 'text') return { ...type, collation };
  const [from, to] = [type.collation, collation].map((name) => collationNamed(name).charset.maxBytes);
  const family = collation === 'binary' ? ({ kind: 'binary' } as const) : ({ kind: 'text', collation } as const);
  const bytes = (type.form === 'large' ? Math.floor(type.length / from) : type.length) * to;
  if (type.form === 'large' || bytes > LARGE_LENGTHS.plain)
    return { ...family, form: 'large', length: largeLength(bytes) };
  return { ...family, form: type.form, length: type.length };
}

function positionOf(place: ColumnPlaceNode | undefined, { columns }: TableDraft, before: TableSchema): number {
  if (place === undefined) return columns.length;
  if (place === 'first') return 0;
  const position = placeOf(columns, place.after);
  if (position < 0) throw noSuchColumn(place.after, before.name);
  return position + 1;
}

function isVirtual({ generated }: ColumnDraft): boolean {
  return generated?.stored === false;
}
