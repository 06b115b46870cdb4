/** Bound MATCH ... AGAINST. */
import type { Awaitable, RowPosition, TextSearch, Value } from '@handlerton/core';
import type { Call, Expression } from '../../expressions/expression.ts';

/** A search of one of a statement's tables, less the text to search for. */
export interface TableSearch extends Pick<TextSearch, 'index' | 'columns' | 'mode'> {
  readonly use: number;
  readonly locking: boolean;
}

/**
 * The relevance of a table's present row. Its arguments are the row's position and the text to search for, and then, if
 * the row is read with a lock, the columns that are searched.
 */
export interface TextMatch extends Call {
  readonly search: TableSearch;
}

/** What a `TextMatch` needs of the execution that it is evaluated in. */
export interface Searcher {
  readonly searches: {
    relevance(search: TableSearch, position: RowPosition, query: string, texts: readonly Value[]): Awaitable<number>;
  };
}

export function isTextMatch(expression: Expression): expression is TextMatch {
  return 'search' in expression;
}
