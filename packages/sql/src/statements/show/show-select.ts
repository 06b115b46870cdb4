/** Most SHOW statements are a query of a system table, with other labels and the statement's LIKE or WHERE. */
import { type DataType, type Row, resultOf, type Task } from '@handlerton/core';
import { INFORMATION_SCHEMA } from '../../catalog/system-engine.ts';
import { parseStatement } from '../../parser/index.ts';
import { quoteIdentifier, quoteString } from '../../parser/quoting.ts';
import type { QueryNode, SelectNode, ShowFilterNode } from '../../parser/syntax/index.ts';
import type { Completion } from '../../session/result.ts';
import { DONE, type StatementContext } from '../context.ts';

export const TEXT: DataType = { kind: 'text', form: 'varying', length: 512, collation: 'utf8mb4_general_ci' };
export const LONG_TEXT: DataType = { ...TEXT, form: 'large', length: 2 ** 24 - 1 };
export const NUMBER: DataType = { kind: 'integer', bytes: 4, unsigned: true };

export interface Listing {
  readonly database?: string;
  readonly table: string;
  /** For each label, an expression over the table's columns. */
  readonly columns: Readonly<Record<string, string>>;
  /** The values that some of the table's columns must have. */
  readonly having?: Readonly<Record<string, string>>;
  /** The column that LIKE applies to. By default it is the first that is shown. */
  readonly named?: string;
  readonly filter?: ShowFilterNode;
}

/** Rows come in the order that the system table makes them in. */
export function showSelect(listing: Listing, { pipeline, sink, sql, parameters }: StatementContext): Task<Completion> {
  const { database = INFORMATION_SCHEMA, table, columns, having = {}, filter } = listing;
  const items = Object.entries(columns).map(([label, expression]) => `${expression} AS ${quoteIdentifier(label)}`);
  const conditions = Object.entries(having).map(([column, value]) => `${column} = ${quoteString(value)}`);
  if (filter && 'like' in filter)
    conditions.push(`${listing.named ?? Object.values(columns)[0]} LIKE ${quoteString(filter.like)}`);
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  const text = `SELECT * FROM (SELECT ${items.join(', ')} FROM ${database}.${table}${where}) AS ${table}`;
  const query = parseStatement(text, {}).statement as QueryNode;
  const body = { ...(query.body as SelectNode), where: filter && 'where' in filter ? filter.where : undefined };
  return pipeline.execute({ sql, statement: { ...query, body }, parameters }, sink);
}

/** For the few whose rows no table holds. */
export function* sendRows(
  columns: Record<string, DataType>,
  rows: readonly Row[],
  { sink }: StatementContext,
): Task<Completion> {
  const holdsNull = (place: number): boolean => rows.some((row) => row[place] === null);
  sink.columns(Object.entries(columns).map(([name, type], place) => ({ name, type, nullable: holdsNull(place) })));
  for (const row of rows) yield* resultOf(sink.row(row));
  return DONE;
}
