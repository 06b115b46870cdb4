/** A definition with full-text indexes stands for several stored tables: the rows, and one for each such index. */
import type { IndexDefinition, Session, TableDefinition } from '@handlerton/core';
import { temporaryFullText } from '../../errors.ts';
import { termTableDefinition } from './term-table.ts';

export function fullTextIndexes({ indexes }: TableDefinition): IndexDefinition[] {
  return indexes.filter(({ kind }) => kind === 'fulltext');
}

/** They come last in a definition, so the others keep their places. */
export function withoutFullText(definition: TableDefinition): TableDefinition {
  const indexes = definition.indexes.filter(({ kind }) => kind !== 'fulltext');
  return indexes.length === definition.indexes.length ? definition : { ...definition, indexes };
}

/** That of the rows comes first. */
export function storedDefinitions(definition: TableDefinition): TableDefinition[] {
  const terms = fullTextIndexes(definition).map((index) => termTableDefinition(definition, index));
  return [withoutFullText(definition), ...terms];
}

/** The full-text indexes of a definition, with the rules of the present settings for those that are new. */
export function adaptedFullText(definition: TableDefinition, session: Session): IndexDefinition[] {
  return fullTextIndexes(definition).map((index) => {
    if (definition.temporary) throw temporaryFullText();
    const words = index.words ?? {
      shortest: Number(session.variable('innodb_ft_min_token_size')),
      longest: Number(session.variable('innodb_ft_max_token_size')),
      stopwords: session.variable('innodb_ft_enable_stopword') ? 'brief' : 'none',
    };
    return { ...index, words };
  });
}
