/** The clauses that LOAD DATA and INTO OUTFILE share. */
import { acceptCharsetKeyword, charsetName, stringOrDigits } from '../expressions/types.ts';
import type { Parser } from '../parser.ts';
import type { FileFormatNode, OutfileNode } from '../syntax/index.ts';

export function acceptOutfile(parser: Parser): OutfileNode | undefined {
  if (parser.peek().type !== 'string') return undefined;
  const kind = parser.acceptAny('outfile', 'dumpfile');
  return kind && { path: parser.string(), format: kind === 'outfile' ? fileFormat(parser) : undefined };
}

export function fileFormat(parser: Parser): FileFormatNode {
  const charset = acceptCharsetKeyword(parser) ? charsetName(parser) : undefined;
  const fields = parser.acceptAny('fields', 'columns')
    ? marks(parser, ['terminated by', 'optionally enclosed by', 'enclosed by', 'escaped by'])
    : {};
  const lines = parser.accept('lines') ? marks(parser, ['starting by', 'terminated by']) : {};
  return {
    charset,
    fieldEnd: fields['terminated by'],
    enclosure: fields['enclosed by'] ?? fields['optionally enclosed by'],
    enclosesOnlyStrings: 'optionally enclosed by' in fields,
    escape: fields['escaped by'],
    lineStart: lines['starting by'],
    lineEnd: lines['terminated by'],
  };
}

/** One or more of the phrases, in any order, each with its text. */
function marks(parser: Parser, phrases: readonly string[]): Partial<Record<string, string>> {
  const found: Record<string, string> = {};
  let phrase: string | undefined = parser.expectPhrase(...phrases);
  for (; phrase; phrase = parser.acceptPhrase(...phrases)) found[phrase] = stringOrDigits(parser);
  return found;
}
