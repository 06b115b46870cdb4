/** What stands between the parentheses of JSON_VALUE, and the columns of JSON_TABLE. */

import type { Parser } from '../parser.ts';
import type { FallbackNode, JsonColumnNode, JsonRowsNode } from '../syntax/json-table.ts';
import type { ExpressionNode } from '../syntax/query.ts';
import { call } from './nodes.ts';
import { castType, charsetName, columnType } from './types.ts';

function fallbacks<Default>(
  parser: Parser,
  value: () => Default,
): Record<'onEmpty' | 'onError', FallbackNode<Default>> {
  const found: Partial<Record<'empty' | 'error', FallbackNode<Default>>> = {};
  for (;;) {
    const action = parser.acceptAny('null', 'error', 'default');
    if (!action) return { onEmpty: found.empty ?? { action: 'null' }, onError: found.error ?? { action: 'null' } };
    const fallback = { action, value: action === 'default' ? value() : undefined };
    parser.expect('on');
    const event = parser.expectPhrase('empty', 'error');
    if (found[event]) throw parser.error(`ON ${event.toUpperCase()} is given twice`);
    found[event] = fallback;
  }
}

/** The call's further arguments are a NULL of the type that is wanted, and the two defaults. Its modifier has the two actions. */
export function jsonValue(parser: Parser): ExpressionNode {
  const nothing: ExpressionNode = { kind: 'literal', literal: { type: 'null' }, start: parser.token.start };
  const document = parser.expression();
  parser.expect(',');
  const path = parser.expression();
  const typed: ExpressionNode = parser.accept('returning')
    ? { kind: 'cast', operand: nothing, type: castType(parser) }
    : nothing;
  const { onEmpty, onError } = fallbacks(parser, () => parser.expression());
  return call(
    'json_value',
    [document, path, typed, onEmpty.value ?? nothing, onError.value ?? nothing],
    `${onEmpty.action} ${onError.action}`,
  );
}

export function jsonRows(parser: Parser): JsonRowsNode {
  const path = parser.string();
  parser.expect('columns');
  return { role: 'rows', path, columns: parser.listInParentheses(() => parser.nested(jsonColumn)) };
}

function jsonColumn(parser: Parser): JsonColumnNode {
  if (parser.acceptAll('nested', 'path') || (parser.peek().type === 'string' && parser.accept('nested')))
    return jsonRows(parser);
  const name = parser.name();
  if (parser.acceptAll('for', 'ordinality')) return { role: 'ordinality', name };
  const type = { ...columnType(parser), ...(parser.accept('collate') && { collation: charsetName(parser) }) };
  const testsExistence = parser.accept('exists');
  parser.expect('path');
  const path = parser.string();
  return testsExistence
    ? { role: 'exists', name, type, path }
    : { role: 'value', name, type, path, ...fallbacks(parser, () => parser.string()) };
}
