/** One SELECT, up to its ORDER BY. */
import { notSupported } from '@handlerton/core';
import { wrongUsage } from '../../errors/syntax.ts';
import { windowDefinition } from '../expressions/windows.ts';
import { isName, type Parser } from '../parser.ts';
import type { ExpressionNode, SelectItemNode, SelectNode } from '../syntax/index.ts';
import { acceptHints } from './hints.ts';
import { sources, tableNode } from './sources.ts';

const OPTIONS = new Set(
  'all distinct distinctrow high_priority straight_join sql_small_result sql_big_result sql_buffer_result sql_cache sql_no_cache sql_calc_found_rows'.split(
    ' ',
  ),
);

/** @param afterItems Reads an INTO, which may stand there. */
export function select(parser: Parser, afterItems: () => void): SelectNode {
  parser.expect('select');
  const hints = acceptHints(parser);
  const options = selectOptions(parser);
  const items = parser.list(selectItem);
  afterItems();
  const from = parser.accept('from') && !parser.accept('dual') ? sources(parser) : undefined;
  const where = acceptWhere(parser);
  const groupBy = parser.acceptAll('group', 'by') ? parser.expressions() : [];
  const rollup = groupBy.length > 0 && parser.acceptAll('with', 'rollup');
  if (parser.atAll('with', 'cube')) throw notSupported('WITH CUBE');
  const having = parser.accept('having') ? parser.expression() : undefined;
  const windows = parser.accept('window') ? parser.list(namedWindow) : [];
  return { kind: 'select', hints, options, items, from, where, groupBy, rollup, having, windows };
}

/** TABLE t */
export function wholeTable(parser: Parser): SelectNode {
  const { start } = parser.token;
  parser.expect('table');
  const star = parser.spanning<SelectItemNode>(start, { kind: 'star' });
  const from = tableNode(parser.tableName());
  return {
    kind: 'select',
    hints: [],
    options: [],
    items: [star],
    from,
    groupBy: [],
    rollup: false,
    windows: [],
  };
}

export function acceptWhere(parser: Parser): ExpressionNode | undefined {
  return parser.accept('where') ? parser.expression() : undefined;
}

function selectOptions(parser: Parser): string[] {
  const options: string[] = [];
  while (OPTIONS.has(parser.token.key)) options.push(parser.advance().key.replace('distinctrow', 'distinct'));
  if (options.includes('all') && options.includes('distinct')) throw wrongUsage('ALL', 'DISTINCT');
  if (options.includes('sql_cache') && options.includes('sql_no_cache')) throw wrongUsage('SQL_CACHE', 'SQL_NO_CACHE');
  return options;
}

function selectItem(parser: Parser, place: number): SelectItemNode {
  const { start } = parser.token;
  if (place === 0 && parser.accept('*')) return parser.spanning(start, { kind: 'star' });
  if (atQualifiedStar(parser)) {
    const names: string[] = [];
    while (!parser.accept('*')) {
      names.unshift(parser.name());
      parser.expect('.');
    }
    return parser.spanning(start, { kind: 'star', table: names[0], database: names[1] });
  }
  const expression = parser.expression();
  const text = parser.textFrom(start);
  const hasAlias = parser.accept('as') || parser.atName || parser.token.type === 'string';
  return parser.spanning(start, {
    kind: 'item',
    expression,
    alias: hasAlias ? parser.nameOrString() : undefined,
    text,
  });
}

function atQualifiedStar(parser: Parser): boolean {
  if (!parser.atName || parser.peek().key !== '.') return false;
  return (
    parser.peek(2).key === '*' || (isName(parser.peek(2)) && parser.peek(3).key === '.' && parser.peek(4).key === '*')
  );
}

function namedWindow(parser: Parser): SelectNode['windows'][number] {
  const name = parser.name();
  parser.expect('as');
  return { name, window: windowDefinition(parser) };
}
