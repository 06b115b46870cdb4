/** Puts values into a statement's text, for what a prepared statement cannot take: lists, names and assignments. */
import { badParameter } from '../../errors/protocol.ts';
import { wrongParameterCount } from '../../errors/session.ts';
import { quoteIdentifier } from '../../parser/quoting.ts';
import { asLiteral, isScalar } from './scalars.ts';

/** An object stands for assignments only here. Anywhere else, one from a request's body could rewrite a condition. */
const BEFORE_ASSIGNMENTS = /\b(?:set|key\s+update)\s*$/i;
const LOOK_BEHIND = 200;
const MARKS = /\?\??|['"`#]|--(?=\s)|\/\*(?![!+])/g;

export function interpolate(sql: string, values: readonly unknown[], sqlMode: ReadonlySet<string>): string {
  const places = placeholdersOf(sql, sqlMode);
  if (places.length !== values.length) throw wrongParameterCount(values.length, places.length);
  const backslashEscapes = !sqlMode.has('NO_BACKSLASH_ESCAPES');
  let text = '';
  let copied = 0;
  for (const [index, { start, end }] of places.entries()) {
    const value = values[index];
    const literal = (item: unknown): string => literalOf(item, index, backslashEscapes);
    const before = sql.slice(copied, start);
    text += before;
    if (end - start === 2) text += namesOf(value, index);
    else if (Array.isArray(value)) text += listOf(value, literal);
    else if (isRecord(value) && BEFORE_ASSIGNMENTS.test(before.slice(-LOOK_BEHIND)))
      text += assignmentsOf(value, index, literal);
    else text += literal(value);
    copied = end;
  }
  return text + sql.slice(copied);
}

/** The `?` and `??` that are outside quotes and comments. */
function placeholdersOf(sql: string, sqlMode: ReadonlySet<string>): { start: number; end: number }[] {
  const places = [];
  const marks = new RegExp(MARKS);
  for (let found = marks.exec(sql); found; found = marks.exec(sql)) {
    const [mark] = found;
    if (mark[0] === '?') {
      places.push({ start: found.index, end: marks.lastIndex });
    } else if (`'"\``.includes(mark)) {
      const isName = mark === '`' || (mark === '"' && sqlMode.has('ANSI_QUOTES'));
      marks.lastIndex = afterQuote(sql, found.index, !isName && !sqlMode.has('NO_BACKSLASH_ESCAPES'));
    } else {
      const closer = mark === '/*' ? '*/' : '\n';
      const end = sql.indexOf(closer, marks.lastIndex);
      marks.lastIndex = end < 0 ? sql.length : end + closer.length;
    }
  }
  return places;
}

function afterQuote(sql: string, start: number, backslashEscapes: boolean): number {
  let at = start + 1;
  while (at < sql.length && sql[at] !== sql[start]) at += backslashEscapes && sql[at] === '\\' ? 2 : 1;
  return at + 1;
}

function namesOf(value: unknown, index: number): string {
  if (Array.isArray(value)) return value.map((name) => namesOf(name, index)).join(', ');
  if (typeof value !== 'string') throw badParameter(index, 'stands for a name, so it must be a string');
  return value.split('.').map(quoteIdentifier).join('.');
}

function listOf(values: readonly unknown[], literal: (value: unknown) => string): string {
  return Array.from(values, (value) => (Array.isArray(value) ? `(${listOf(value, literal)})` : literal(value))).join(
    ', ',
  );
}

function assignmentsOf(record: object, index: number, literal: (value: unknown) => string): string {
  const assignments = Object.entries(record).map(([name, value]) => `${namesOf(name, index)} = ${literal(value)}`);
  return assignments.join(', ');
}

function literalOf(value: unknown, index: number, backslashEscapes: boolean): string {
  if (isScalar(value)) return asLiteral(value, index, backslashEscapes);
  if (isRaw(value)) return String(value.toSqlString());
  if (typeof value !== 'object') throw badParameter(index, `is a ${typeof value}, which SQL has no value for`);
  return asLiteral(JSON.stringify(value), index, backslashEscapes);
}

/** What `mysql.raw` makes. */
function isRaw(value: unknown): value is { toSqlString(): unknown } {
  return (
    typeof value === 'object' && value !== null && 'toSqlString' in value && typeof value.toSqlString === 'function'
  );
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && !isScalar(value) && !isRaw(value);
}
