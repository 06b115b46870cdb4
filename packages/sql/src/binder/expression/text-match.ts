import type { Awaitable, RowPosition, Value } from '@handlerton/core';
import { fullTextRefused } from '../../errors/definition.ts';
import { wrongArguments } from '../../errors/expressions.ts';
import { noFullTextIndex } from '../../errors/full-text.ts';
import { asString } from '../../expressions/conversion/convert.ts';
import type { Expression } from '../../expressions/expression.ts';
import { reference } from '../../expressions/index.ts';
import { call } from '../../expressions/nodes.ts';
import { columnsOf, isVolatile } from '../../expressions/traversal.ts';
import { DOUBLE } from '../../expressions/typing/types.ts';
import type { CallNode } from '../../parser/syntax/index.ts';
import type { Place } from '../scope.ts';
import type { BaseTable } from '../tree/query.ts';
import type { Searcher, TableSearch, TextMatch } from '../tree/text-match.ts';

/** The call's arguments are the text to search for and then the columns, and its modifier is the mode. */
export function bindTextMatch({ args, modifier }: CallNode, place: Place): Expression {
  const { binding } = place;
  const [query, ...named] = args.map((argument) => place.bindExpression(argument, place));
  if (columnsOf([query]).size > 0 || isVolatile(query)) throw wrongArguments('AGAINST', 'its text must be constant');
  const [table, ...others] = named.map((one) => (one.kind === 'column' ? binding.tableOf(one.column) : undefined));
  if (!table) throw noFullTextIndex();
  if (others.some((other) => other !== table)) throw wrongArguments('MATCH', 'its columns must be of one table');

  const places = [...columnsOf(named)].map((column) => table.columns.indexOf(column));
  const search = searchOf(table, places, modifier as TableSearch['mode'], place);
  const { type } = table.columns[search.columns[0]];
  if (type.kind !== 'text') throw noFullTextIndex();
  const texts = search.locking ? search.columns.map((column) => reference(table.columns[column])) : [];
  const apply = (
    searcher: Searcher,
    position: RowPosition | null,
    text: string | null,
    ...values: Value[]
  ): Awaitable<number> =>
    position === null || text === null ? 0 : searcher.searches.relevance(search, position, text, values);
  const operands = [reference(table.position), asString(query, type.collation, binding), ...texts];
  const traits = {
    acceptsNull: true,
    nullable: false,
    suspends: true,
    takesExecution: true,
    changes: 'statement',
  } as const;
  const match: TextMatch = {
    ...call(`match ${search.columns} ${search.mode}`, DOUBLE, operands, apply, traits),
    search,
  };
  return match;
}

function searchOf(table: BaseTable, places: number[], mode: TableSearch['mode'], { binding }: Place): TableSearch {
  const { schema, use, lock } = table;
  const { name, traits } = binding.environment.catalog.engineOf(schema);
  if (!traits?.fullText) throw fullTextRefused(name);
  const index = schema.indexes.findIndex(
    ({ kind, parts, invisible }) =>
      kind === 'fulltext' &&
      !invisible &&
      parts.length === places.length &&
      parts.every(({ column }) => places.includes(column)),
  );
  const common = { use, mode, locking: lock !== undefined };
  if (index >= 0) return { ...common, index, columns: schema.indexes[index].parts.map(({ column }) => column) };
  if (mode !== 'boolean' || traits.fullText !== 'anywhere') throw noFullTextIndex();
  return { ...common, index: undefined, columns: places };
}
