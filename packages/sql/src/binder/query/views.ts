/** When rows can be changed through a view, and what its CHECK OPTION asks of them. */
import type { ViewSchema } from '../../catalog/schema.ts';
import type { Expression } from '../../expressions/expression.ts';
import type { MergedView, Names } from '../names.ts';
import type { Nest, Query, Select } from '../tree/query.ts';

/** Each of its rows comes from one row of its FROM clause. */
export function isRowForRow(query: Query): query is Select {
  if (query.kind !== 'select' || query.grouping || query.distinct || query.limit || query.windows?.length) return false;
  return query.having.length === 0 && query.from.members.length > 0;
}

export function isUpdatable(query: Query): boolean {
  if (!isRowForRow(query)) return false;
  const { members } = query.from;
  const isStored = members.some((member) => member.kind === 'table' && member.schema.definition.id >= 0);
  return isStored && members.every(({ kind }) => kind !== 'nest');
}

/**
 * LOCAL checks the view's own conditions, and CASCADED those of the views beneath it too. Either way, and with no
 * option at all, a view beneath it still makes the checks that it asks for itself.
 */
export function mergedView(schema: ViewSchema, nest: Nest, inside: Names | undefined): MergedView {
  const beneath = inside?.tables.flatMap(({ view }) => view ?? []) ?? [];
  const isOwn = (condition: Expression): boolean => !beneath.some((view) => view.nest.conditions.includes(condition));
  if (schema.checkOption === 'cascaded') return { schema, nest, checked: nest.conditions };
  const own = schema.checkOption === 'local' ? nest.conditions.filter(isOwn) : [];
  return { schema, nest, checked: [...own, ...beneath.flatMap(({ checked }) => checked)] };
}
