import type { Task } from '@handlerton/core';
import { badStopwordTable } from '../../../errors/full-text.ts';
import { parseStatement } from '../../../parser/index.ts';
import { quoteIdentifier } from '../../../parser/quoting.ts';
import type { QueryNode } from '../../../parser/syntax/index.ts';
import type { ResultSink } from '../../../session/result.ts';
import type { StatementContext } from '../../context.ts';
import type { IndexDraft, TableDraft } from './draft.ts';

/** Gives each new full-text index the user's own stopwords, if a variable names a table of them. */
export function* addStopwords(draft: TableDraft, context: StatementContext): Task<void> {
  const isNew = ({ kind, words }: IndexDraft): boolean => kind === 'fulltext' && !words;
  if (!draft.indexes.some(isNew)) return;
  const variable = draft.engine.traits?.stopwordTables?.find((name) => context.session.variable(name));
  if (variable === undefined) return;
  const stopwords = yield* readStopwords(variable, context);
  draft.indexes = draft.indexes.map((index) => (isNew(index) ? { ...index, stopwords } : index));
}

/** They are read by a query, and so with the privileges of the user. */
function* readStopwords(variable: string, { session, pipeline, sql }: StatementContext): Task<string[]> {
  const named = String(session.variable(variable));
  const [, database, name] = /^([^/]+)\/(.+)$/.exec(named) ?? [];
  if (name === undefined) throw badStopwordTable(variable, named);
  const text = `SELECT * FROM ${quoteIdentifier(database)}.${quoteIdentifier(name)}`;
  const statement = parseStatement(text, {}).statement as QueryNode;
  const [first] = pipeline.describe(statement, []);
  if (first.name !== 'value' || first.type.kind !== 'text') throw badStopwordTable(variable, named);
  const words: string[] = [];
  const sink: ResultSink = {
    columns() {},
    row([word]) {
      if (word) words.push(word as string);
    },
    end() {},
  };
  yield* pipeline.execute({ sql, statement, parameters: [] }, sink);
  return words;
}
