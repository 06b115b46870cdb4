/** The definition of a column. */
import { acceptLiteral } from '../expressions/literals.ts';
import { call } from '../expressions/nodes.ts';
import { primary } from '../expressions/primary.ts';
import { charsetName, columnType } from '../expressions/types.ts';
import type { Parser } from '../parser.ts';
import type { CheckNode, ColumnDefinitionNode, DefaultNode } from '../syntax/index.ts';
import { acceptConstraintName, check, reference, storedExpression } from './constraints.ts';

type Attributes = Partial<ColumnDefinitionNode>;

const NOW = ['current_timestamp', 'localtime', 'localtimestamp', 'now'];
const SERIAL: Attributes = { nullable: false, autoIncrement: true, unique: true };

export function columnDefinition(parser: Parser): ColumnDefinitionNode {
  const name = parser.name();
  const isSerial = parser.accept('serial');
  const type = isSerial ? ({ name: 'bigint', unsigned: true } as const) : columnType(parser);
  const checks: CheckNode[] = [];
  let column: ColumnDefinitionNode = { kind: 'column', name, type, checks, ...(isSerial && SERIAL) };
  for (;;) {
    if (parser.atAny('constraint', 'check')) checks.push(check(acceptConstraintName(parser), parser));
    else {
      const attributes = acceptAttribute(column, parser);
      if (!attributes) return column;
      column = { ...column, ...attributes };
    }
  }
}

/** What follows DEFAULT. */
export function defaultValue(parser: Parser): DefaultNode {
  if (parser.at('(')) return { kind: 'expression', ...storedExpression(parser) };
  const now = acceptNow(parser);
  if (now) return { kind: 'now', ...now };
  const sign = parser.acceptAny('+', '-');
  const literal = acceptLiteral(parser);
  if (!literal) throw parser.expected('a literal, or an expression in parentheses');
  return { kind: 'literal', expression: sign === '-' ? call('neg', [literal]) : literal };
}

/** MariaDB writes no parentheses around a call, nor around the default of a TEXT or a BLOB. MySQL needs both. */
function acceptDumpedDefault({ type }: ColumnDefinitionNode, parser: Parser): DefaultNode | undefined {
  if (!parser.options.inDump || parser.atAny('null', '(', ...NOW)) return undefined;
  if (parser.peek().key !== '(' && !/(text|blob)$/.test(type.name)) return undefined;
  const { start } = parser.token;
  return { kind: 'expression', expression: primary(parser), text: parser.textFrom(start) };
}

function acceptAttribute(column: ColumnDefinitionNode, parser: Parser): Attributes | undefined {
  if (parser.token.type !== 'word') return undefined;
  if (parser.acceptAll('not', 'null')) return { nullable: false };
  if (parser.accept('null')) return { nullable: true };
  if (parser.accept('default')) return { default: acceptDumpedDefault(column, parser) ?? defaultValue(parser) };
  if (parser.accept('auto_increment')) return { autoIncrement: true };
  if (parser.acceptAll('serial', 'default', 'value')) return SERIAL;
  if (parser.acceptAll('primary', 'key') || parser.accept('key')) return { primary: true };
  if (parser.acceptAll('unique', 'key') || parser.accept('unique')) return { unique: true };
  if (parser.accept('comment')) return { comment: parser.string() };
  if (parser.accept('collate')) return { type: { ...column.type, collation: charsetName(parser) } };
  if (parser.atAny('visible', 'invisible')) return { invisible: parser.advance().key === 'invisible' };
  if (parser.accept('srid')) return { srid: parser.number() };
  if (parser.acceptAll('on', 'update')) {
    const onUpdateNow = acceptNow(parser);
    if (!onUpdateNow) throw parser.expected('CURRENT_TIMESTAMP');
    return { onUpdateNow };
  }
  if (parser.acceptAll('generated', 'always', 'as') || parser.accept('as')) {
    return { generated: { ...storedExpression(parser), stored: parser.acceptAny('virtual', 'stored') === 'stored' } };
  }
  return passIgnored(parser) ? {} : undefined;
}

/** The attributes that MySQL reads and does nothing with. */
function passIgnored(parser: Parser): boolean {
  if (parser.at('references')) reference(parser);
  else if (parser.accept('column_format')) parser.expectPhrase('fixed', 'dynamic', 'default');
  else if (parser.accept('storage')) parser.expectPhrase('disk', 'memory', 'default');
  else if (parser.acceptAny('engine_attribute', 'secondary_engine_attribute')) {
    parser.accept('=');
    parser.string();
  } else return false;
  return true;
}

function acceptNow(parser: Parser): { fractionDigits: number } | undefined {
  if (!parser.acceptAny(...NOW)) return undefined;
  return { fractionDigits: parser.at('(') ? parser.inParentheses(() => (parser.at(')') ? 0 : parser.number())) : 0 };
}
