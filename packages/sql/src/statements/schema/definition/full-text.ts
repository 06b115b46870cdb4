/** The rules for a FULLTEXT index, which has whole text columns for its parts and no limit on their length. */
import type { KeyPart } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { type ColumnSchema, placeOf } from '../../../catalog/schema.ts';
import {
  duplicateColumn,
  fullTextRefused,
  generatedColumnCannot,
  noSuchKeyColumn,
} from '../../../errors/definition.ts';
import { badFullTextColumn, unknownTextParser } from '../../../errors/full-text.ts';
import { wrongUsage } from '../../../errors/syntax.ts';
import type { Environment } from '../../../expressions/environment.ts';
import type { IndexNode } from '../../../parser/syntax/index.ts';
import type { IndexDraft, TableDraft } from './draft.ts';

const WIDE_CHARSETS = /^(ucs2|utf16|utf32)/;

export function fullTextParts(index: IndexDraft, { engine }: TableDraft, columns: readonly ColumnSchema[]): KeyPart[] {
  if (!engine.traits?.fullText) throw fullTextRefused(engine.name);
  const parts: KeyPart[] = [];
  let collation: string | undefined;
  for (const part of index.parts) {
    const column = placeOf(columns, part.column);
    if (column < 0) throw noSuchKeyColumn(part.column);
    const { name, type, generated } = columns[column];
    if (parts.some((other) => other.column === column)) throw duplicateColumn(name);
    if (part.descending) throw wrongUsage('FULLTEXT', 'DESC');
    if (generated?.stored === false) throw generatedColumnCannot('be in a FULLTEXT index unless it is stored');
    if (type.kind !== 'text') throw badFullTextColumn(name, 'it is not CHAR, VARCHAR or TEXT');
    const { charset } = collationNamed(type.collation);
    if (WIDE_CHARSETS.test(charset.name)) throw badFullTextColumn(name, `it is in ${charset.name}`);
    collation ??= type.collation;
    if (type.collation !== collation) throw badFullTextColumn(name, 'its collation differs from the others');
    parts.push({ column });
  }
  return parts;
}

/** The size of the runs of letters that WITH PARSER ngram asks for. */
export function ngramOf({ parser, type }: IndexNode, environment: Environment): number | undefined {
  if (parser === undefined) return undefined;
  if (type !== 'fulltext') throw wrongUsage('WITH PARSER', 'an index that is not FULLTEXT');
  if (parser.toLowerCase() !== 'ngram') throw unknownTextParser(parser);
  return Number(environment.variable('ngram_token_size'));
}
