/** The options of tables and databases. */
import { notSupported } from '@handlerton/core';
import { conflictingCharsets } from '../../errors/syntax.ts';
import { acceptCharsetKeyword } from '../expressions/types.ts';
import type { Parser } from '../parser.ts';

const TABLE_OPTIONS = new Set(
  `engine auto_increment avg_row_length checksum comment compression connection delay_key_write encryption insert_method
  key_block_size max_rows min_rows pack_keys password row_format stats_auto_recalc stats_persistent stats_sample_pages
  tablespace storage autoextend_size engine_attribute secondary_engine secondary_engine_attribute`.split(/\s+/),
);

export function tableOptions(parser: Parser): Map<string, string> {
  const options = new Map<string, string>();
  while (acceptTableOption(options, parser)) parser.accept(',');
  return options;
}

/** Reads one option into `options`, if one is here. */
export function acceptTableOption(options: Map<string, string>, parser: Parser): boolean {
  if (parser.at('union')) throw notSupported('MERGE tables');
  const name = TABLE_OPTIONS.has(parser.token.key)
    ? parser.advance().key
    : (parser.acceptPhrase('data directory', 'index directory') ?? acceptDefaultable(parser));
  if (name !== undefined) setOption(options, name, parser);
  return name !== undefined;
}

export function databaseOptions(parser: Parser): Map<string, string> {
  const options = new Map<string, string>();
  for (;;) {
    const name = acceptDefaultable(parser) ?? parser.acceptPhrase('read only');
    if (name === undefined) return options;
    setOption(options, name, parser);
  }
}

/** The name of an option that may have DEFAULT before it. */
function acceptDefaultable(parser: Parser): string | undefined {
  const isDefault = parser.accept('default');
  const name = acceptCharsetKeyword(parser) ? 'charset' : parser.acceptAny('collate', 'encryption');
  if (isDefault && !name) throw parser.expected('CHARACTER SET or COLLATE');
  return name;
}

/** The last value counts, but two character sets conflict. */
function setOption(options: Map<string, string>, name: string, parser: Parser): void {
  const [earlier, value] = [options.get(name), optionValue(parser)];
  if (name === 'charset' && earlier && earlier.toLowerCase() !== value.toLowerCase()) {
    throw conflictingCharsets(earlier, value);
  }
  options.set(name, value);
}

function optionValue(parser: Parser): string {
  parser.accept('=');
  if (parser.accept('default')) return 'default';
  return parser.token.type === 'integer' ? parser.advance().text : parser.anyWord();
}
