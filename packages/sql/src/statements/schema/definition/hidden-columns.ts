/** The columns that the server adds to a table: one for each expression that is indexed, and a missing primary key. */
import { placeOf } from '../../../catalog/schema.ts';
import {
  functionalKeyOnDocument,
  functionalKeyOnLargeValue,
  functionalPrimaryKey,
  generatedKeyBesideAutoIncrement,
  generatedKeyNameTaken,
} from '../../../errors/definition.ts';
import type { StatementContext } from '../../context.ts';
import type { IndexDraft, PartDraft, TableDraft } from './draft.ts';
import { isLarge } from './limits.ts';

const GENERATED_KEY = 'my_row_id';

/** Gives each key part that is an expression a virtual column, after all the others. */
export function addExpressionColumns(draft: TableDraft, { pipeline }: StatementContext): void {
  const table = { ...draft, columns: [...draft.columns] };
  const withColumn = (part: PartDraft, { kind }: IndexDraft): PartDraft => {
    const { expression, source } = part;
    if (expression === undefined) return part;
    if (kind === 'primary') throw functionalPrimaryKey();
    const type = pipeline.typeOverRow(table, expression);
    if (type.kind === 'json' || type.kind === 'geometry') throw functionalKeyOnDocument();
    if (isLarge(type) || type.kind === 'null') throw functionalKeyOnLargeValue();
    const name = `!hidden!${draft.columns.length - table.columns.length}`;
    const generated = { expression, stored: false };
    draft.columns.push({ name, type, nullable: true, generated, invisible: true, hidden: true, source });
    return { ...part, column: name };
  };
  draft.indexes = draft.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => withColumn(part, index)),
  }));
}

/** What `sql_generate_invisible_primary_key` asks for, in an engine with transactions. */
export function addGeneratedKey(draft: TableDraft): void {
  if (!('begin' in draft.engine) || draft.indexes.some(({ kind }) => kind === 'primary')) return;
  if (placeOf(draft.columns, GENERATED_KEY) >= 0) throw generatedKeyNameTaken(GENERATED_KEY);
  if (draft.columns.some(({ autoIncrement }) => autoIncrement)) throw generatedKeyBesideAutoIncrement();
  const type = { kind: 'integer', bytes: 8, unsigned: true } as const;
  draft.columns.unshift({ name: GENERATED_KEY, type, nullable: false, autoIncrement: true, invisible: true });
  draft.indexes.push({ kind: 'primary', parts: [{ column: GENERATED_KEY }] });
}
