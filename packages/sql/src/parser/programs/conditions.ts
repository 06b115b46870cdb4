/** SIGNAL, RESIGNAL and GET DIAGNOSTICS, each after its first word, and the conditions that handlers name. */
import { badErrorNumber, badSqlState, itemSetTwice, signalNeedsSqlState, undeclared } from '../../errors/programs.ts';
import { acceptLiteral } from '../expressions/literals.ts';
import { primary } from '../expressions/primary.ts';
import type { Parser } from '../parser.ts';
import type { ConditionNode, ExpressionNode, GetDiagnosticsStatement, SignalStatement } from '../syntax/index.ts';

const SETTABLE_ITEMS = `class_origin subclass_origin constraint_catalog constraint_schema constraint_name catalog_name
  schema_name table_name column_name cursor_name message_text mysql_errno`.split(/\s+/);

export function signal(parser: Parser, resignal: boolean): SignalStatement {
  const condition = resignal && (parser.atEnd || parser.at('set')) ? undefined : stateOrName(parser);
  if (condition && condition.kind !== 'state') throw signalNeedsSqlState();
  const named = new Set<string>();
  const item = (): SignalStatement['items'][number] => {
    const name = parser.expectPhrase(...SETTABLE_ITEMS);
    if (named.has(name)) throw itemSetTwice(name);
    named.add(name);
    parser.expect('=');
    return { item: name, value: simpleValue(parser) };
  };
  return { kind: 'signal', resignal, state: condition?.value, items: parser.accept('set') ? parser.list(item) : [] };
}

export function getDiagnostics(parser: Parser): GetDiagnosticsStatement {
  const stacked = parser.acceptAny('current', 'stacked') === 'stacked';
  parser.expect('diagnostics');
  const condition = parser.accept('condition') ? simpleValue(parser) : undefined;
  const items = parser.list(() => {
    const target = parser.variable();
    parser.expect('=');
    const names = condition ? [...SETTABLE_ITEMS, 'returned_sqlstate'] : ['number', 'row_count'];
    return { target, item: parser.expectPhrase(...names) };
  });
  return { kind: 'get-diagnostics', stacked, condition, items };
}

export function handledCondition(parser: Parser): ConditionNode {
  const value = parser.acceptPhrase('sqlwarning', 'not found', 'sqlexception');
  if (value) return { kind: 'class', value };
  return parser.token.type === 'integer' ? numberOrState(parser) : stateOrName(parser);
}

export function numberOrState(parser: Parser): ConditionNode {
  if (parser.token.type === 'integer') {
    const value = parser.number();
    if (value === 0) throw badErrorNumber();
    return { kind: 'number', value };
  }
  parser.expect('sqlstate');
  parser.accept('value');
  const value = parser.string();
  if (!/^(?!00)[0-9A-Z]{5}$/.test(value)) throw badSqlState(value);
  return { kind: 'state', value };
}

function stateOrName(parser: Parser): ConditionNode {
  if (parser.at('sqlstate')) return numberOrState(parser);
  const name = parser.name();
  if (!parser.program) throw undeclared('condition', name);
  return parser.program.declared('condition', name);
}

/** A literal or a variable. */
function simpleValue(parser: Parser): ExpressionNode {
  const literal = acceptLiteral(parser);
  if (literal) return literal;
  const isVariable = parser.atName ? parser.peek().key !== '(' : parser.token.type.endsWith('variable');
  if (!isVariable) throw parser.expected('a literal or a variable');
  return primary(parser);
}
