/** The expressions that no operator splits. */
import { type Parser, rules } from '../parser.ts';
import type { ExpressionNode, QueryNode } from '../syntax/index.ts';
import { acceptCall, argumentList } from './calls.ts';
import { atIntervalFunction, interval, shifted } from './intervals.ts';
import { acceptLiteral, stringNode } from './literals.ts';
import { call } from './nodes.ts';

const ODBC_LITERALS = { d: 'date', t: 'time', ts: 'timestamp' } as const;

const AFTER_KEYWORD = rules<ExpressionNode>({
  case: caseExpression,
  exists: (parser) => ({ kind: 'exists', query: subquery(parser) }),
  row(parser) {
    const items = parser.listInParentheses(() => parser.expression());
    if (items.length < 2) throw parser.error('a row needs two values or more');
    return { kind: 'row', items };
  },
  match: textMatch,
  '{': odbcEscape,
});

export function primary(parser: Parser): ExpressionNode {
  const { type, key } = parser.token;
  if (type === 'user-variable') return userVariable(parser);
  if (type === 'system-variable') return { kind: 'system-variable', ...systemVariableName(parser) };
  if (key === '(') return parenthesized(parser);
  if (key === '?') return parameter(parser);
  if (key === 'interval' && !atIntervalFunction(parser)) {
    const added = interval(parser);
    parser.expect('+');
    return shifted(parser.expression(), '+', added);
  }
  return acceptLiteral(parser) ?? parser.follow(AFTER_KEYWORD) ?? acceptCall(parser) ?? named(parser);
}

export function subquery(parser: Parser): QueryNode {
  return parser.inParentheses(() => parser.query());
}

export function parameter(parser: Parser): ExpressionNode {
  if (!parser.options.parameters) throw parser.error('only a prepared statement has parameters');
  parser.expect('?');
  return { kind: 'parameter', index: parser.parameterCount++ };
}

export function systemVariableName(parser: Parser): { name: string; scope?: 'global' | 'session' } {
  const [, scope, name] = /^(?:(global|session|local)\.)?(.*)$/s.exec(parser.token.text.toLowerCase()) ?? [];
  if (!name) throw parser.expected('the name of a variable');
  parser.advance();
  return { name, scope: scope === undefined ? undefined : scope === 'global' ? 'global' : 'session' };
}

function userVariable(parser: Parser): ExpressionNode {
  const name = parser.userVariable();
  return parser.accept(':=')
    ? { kind: 'assignment', name, value: parser.expression() }
    : { kind: 'user-variable', name };
}

function parenthesized(parser: Parser): ExpressionNode {
  if (parser.opensQuery()) return { kind: 'subquery', query: subquery(parser) };
  const items = parser.listInParentheses(() => parser.expression());
  return items.length === 1 ? items[0] : { kind: 'row', items };
}

/** A column, with any JSON path after it, or a function of a database. */
function named(parser: Parser): ExpressionNode {
  if (!parser.atName) throw parser.expected('an expression');
  const column = parser.columnName();
  if (parser.at('(') && column.database === undefined) {
    return { kind: 'call', database: column.table, name: column.name.toLowerCase(), args: argumentList(parser) };
  }
  const value = parser.program?.local(column) ?? column;
  if (!parser.at('->') && !parser.at('->>')) return value;
  const unquotes = parser.advance().key === '->>';
  const { start } = parser.token;
  const extracted = call('json_extract', [value, stringNode(parser.string(), start)]);
  return unquotes ? call('json_unquote', [extracted]) : extracted;
}

function caseExpression(parser: Parser): ExpressionNode {
  const operand = parser.at('when') ? undefined : parser.expression();
  const branches = [];
  do {
    parser.expect('when');
    const when = parser.expression();
    parser.expect('then');
    branches.push({ when, result: parser.expression() });
  } while (parser.at('when'));
  const otherwise = parser.accept('else') ? parser.expression() : undefined;
  parser.expect('end');
  return { kind: 'case', operand, branches, otherwise };
}

/** MATCH is a call of the text to search for and then the columns, with the mode as its modifier. */
function textMatch(parser: Parser): ExpressionNode {
  const names = (): ExpressionNode[] => parser.list(() => parser.columnName());
  const columns = parser.at('(') ? parser.inParentheses(names) : names();
  parser.expect('against', '(');
  const query = parser.expression();
  const isBoolean = parser.acceptAll('in', 'boolean', 'mode');
  if (!isBoolean) parser.acceptAll('in', 'natural', 'language', 'mode');
  const expands = !isBoolean && parser.acceptAll('with', 'query', 'expansion');
  parser.expect(')');
  return call('match', [query, ...columns], isBoolean ? 'boolean' : expands ? 'expansion' : 'natural');
}

function odbcEscape(parser: Parser): ExpressionNode {
  const prefix = parser.acceptAny('d', 't', 'ts');
  if (!prefix) parser.name();
  const inside = parser.expression();
  parser.expect('}');
  if (!prefix || inside.kind !== 'literal' || inside.literal.type !== 'string') return inside;
  return { ...inside, literal: { type: ODBC_LITERALS[prefix], text: inside.literal.value } };
}
