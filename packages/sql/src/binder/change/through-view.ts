/** Writes that name a view, and go to a table behind it. */
import { triggersAssign } from '../../catalog/programs.ts';
import { lacksDefault, type Relation } from '../../catalog/schema.ts';
import { noSuchColumn } from '../../errors/definition.ts';
import {
  computedColumn,
  deleteFromJoinView,
  joinViewNeedsColumns,
  noDefaultBehindView,
  notInsertable,
  severalTablesOfView,
} from '../../errors/views.ts';
import type { Expression } from '../../expressions/expression.ts';
import { and, constant } from '../../expressions/index.ts';
import type { InsertStatement } from '../../parser/syntax/index.ts';
import type { Binding } from '../binding.ts';
import { complaintOf } from '../expression/defaults.ts';
import { existsIn } from '../expression/subquery.ts';
import { type Field, findField, type NamedTable, namesOf, spelled } from '../names.ts';
import { insertNeeds } from '../privileges.ts';
import { bindTable } from '../query/tables.ts';
import type { Place } from '../scope.ts';
import type { RowRules, ViewCheck } from '../tree/change.ts';
import type { BaseTable, Select } from '../tree/query.ts';

/** The table that an INSERT into a view adds to, and the view with only the columns that come from that table. */
export function bindInsertedView(node: InsertStatement, place: Place): { table: BaseTable; named: NamedTable } {
  const { binding } = place;
  const { nest, names } = bindTable({ kind: 'table', table: node.table, indexHints: [] }, undefined, {
    ...place,
    forChange: true,
  });
  const [named] = names.tables;
  const { alias, stored, fields } = named;
  if (!named.updatable || stored.length < nest.members.length) throw notInsertable(alias);
  const listed = (node.columns ?? []).map((name) => {
    const field = findField(namesOf(named), name, 'field list');
    if (!field) throw noSuchColumn(spelled(name), 'field list');
    if (!tableOf(field, named)) throw computedColumn(field.name);
    return tableOf(field, named);
  });
  if (stored.length > 1 && listed.length === 0) throw joinViewNeedsColumns(alias);
  if (new Set(listed).size > 1) throw severalTablesOfView(alias);
  if (stored.length > 1 && node.replace) throw deleteFromJoinView(alias);
  const table = listed[0] ?? stored[0];
  const own = fields.filter((field) => tableOf(field, named) === table);
  const isRepeated = new Set(own.map(({ origin }) => origin?.column)).size < own.length;
  if (isRepeated || fields.some((field) => !tableOf(field, named))) throw notInsertable(alias);

  const use = binding.uses[table.use];
  binding.privileges.change(insertNeeds(node), use);
  binding.uses[table.use] = { ...use, access: node.replace || node.onDuplicate ? 'write' : 'append' };
  return { table, named: { ...named, fields: own } };
}

/** A column with no default may still get its value from a trigger. Otherwise a view gets the blame for leaving it out. */
export function defaultsForInsert({ schema, defaults }: RowRules, named: Relation, binding: Binding): Expression[] {
  return schema.columns.map((column, place) => {
    if (!lacksDefault(column)) return defaults[place];
    if (triggersAssign(schema.triggers, 'insert', column.name)) return constant(null, column.type);
    return named.kind === 'view'
      ? complaintOf(column, () => noDefaultBehindView(named.name), binding)
      : defaults[place];
  });
}

/** The stored table that a field is a column of. */
export function tableOf({ expression }: Field, { stored }: NamedTable): BaseTable | undefined {
  return stored.find(({ columns }) => expression.kind === 'column' && columns.includes(expression.column));
}

/** In a view that joins tables, a row passes if the join still gives some row for it. */
export function viewCheckOf({ view }: NamedTable, table: BaseTable, { binding }: Place): ViewCheck | undefined {
  if (!view?.checked.length) return undefined;
  const others = view.nest.members.filter((member) => member.kind !== 'table' || member.use !== table.use);
  const from = { members: others.map((member) => ({ ...member, after: undefined })), conditions: view.checked };
  const join: Select = { kind: 'select', columns: [], from, having: [], outputs: [], distinct: false, order: [] };
  const name = `${view.schema.database}.${view.schema.name}`;
  const condition = others.length === 0 ? and(view.checked, binding) : existsIn(join, `check of ${name}`);
  return { view: name, columns: table.columns, condition };
}
