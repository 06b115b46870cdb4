/** From a column as it is written to its draft. */

import { type DataType, DateTime, SqlError, type Task, toInteger, type Value } from '@handlerton/core';
import type { ColumnDefault, ColumnSchema } from '../../../catalog/schema.ts';
import {
  cannotAutoIncrement,
  columnCommentTooLong,
  generatedColumnWith,
  invalidDefault,
  invalidOnUpdate,
  largeValueDefault,
} from '../../../errors/definition.ts';
import { isStrict } from '../../../expressions/environment.ts';
import { evaluate } from '../../../expressions/evaluate.ts';
import { assignment, constant, dataTypeOf, type TypedValue, zeroValue } from '../../../expressions/index.ts';
import { isPartialDate } from '../../../expressions/temporal/calendar.ts';
import { hexOf } from '../../../expressions/text/bytes.ts';
import type { ColumnDefinitionNode, DefaultNode, ExpressionNode } from '../../../parser/syntax/index.ts';
import type { ServerSession } from '../../../session/server-session.ts';
import type { StatementContext } from '../../context.ts';
import type { ColumnDraft, TableDraft } from './draft.ts';
import { isLarge } from './limits.ts';
import { ruleText } from './rules.ts';
import { complainIfStrict, fittedComment } from './strictness.ts';

const LONGEST_COMMENT = 1024;

export function* columnOf(node: ColumnDefinitionNode, collation: string, context: StatementContext): Task<ColumnDraft> {
  const { session } = context;
  const { name, generated, autoIncrement, onUpdateNow } = node;
  const declared = dataTypeOf(node.type, { column: name, defaultCollation: collation }, session);
  const type = declared.kind === 'geometry' ? { ...declared, srid: node.srid } : declared;
  checkAttributes(node, type);
  const column: ColumnDraft = {
    name,
    type,
    nullable: autoIncrement ? false : (node.nullable ?? (!node.primary && !hasImplicitDefaults(node, session))),
    declaredNull: node.nullable === true && !autoIncrement,
    autoIncrement,
    onUpdateNow: onUpdateNow && true,
    generated: generated && {
      expression: ruleText('generated column', name, generated, session),
      stored: generated.stored,
    },
    invisible: node.invisible || undefined,
    comment: fittedComment(node.comment, LONGEST_COMMENT, columnCommentTooLong, name, session),
  };
  return node.default ? { ...column, default: yield* defaultOf(node.default, column, context) } : column;
}

export function* defaultOf(
  node: DefaultNode,
  column: ColumnSchema,
  { session, pipeline }: StatementContext,
): Task<ColumnDefault | undefined> {
  const { name, type } = column;
  if (column.generated) throw generatedColumnWith('DEFAULT', name);
  if (node.kind === 'literal') {
    const [literal] = yield* pipeline.evaluate([node.expression], []);
    if (literal.value === null) return column.autoIncrement ? undefined : { kind: 'value', value: null };
    if (column.autoIncrement) throw invalidDefault(name);
    if (!isLarge(type))
      return { kind: 'value', value: storedDefault(meantAs(literal, node.expression, column), column, session) };
    if (literal.value !== '') throw largeValueDefault(name);
    complainIfStrict(largeValueDefault(name), session);
    return undefined;
  }
  if (column.autoIncrement) throw invalidDefault(name);
  if (node.kind === 'expression') return { kind: 'expression', expression: ruleText('default', name, node, session) };
  if (!takesNow(type, node.fractionDigits)) throw invalidDefault(name);
  return { kind: 'now' };
}

/** Hexadecimal digits are a number to a numeric column, and a number is not a member's position but its name. */
function meantAs(literal: TypedValue, node: ExpressionNode, { name, type }: ColumnSchema): TypedValue {
  const { value } = literal;
  const isDigits = node.kind === 'literal' && (node.literal.type === 'hex' || node.literal.type === 'bit');
  if (isDigits && value instanceof Uint8Array && ['integer', 'decimal', 'float', 'year'].includes(type.kind)) {
    return { type: { kind: 'integer', bytes: 8, unsigned: true }, value: toInteger(BigInt(`0x0${hexOf(value)}`)) };
  }
  if (!('members' in type) || value instanceof Uint8Array) return literal;
  const text = String(value);
  if (/^\d+$/.test(text) && !type.members.includes(text)) throw invalidDefault(name);
  return { type: { kind: 'text', form: 'varying', length: text.length, collation: type.collation }, value: text };
}

/** A default that was accepted under another `sql_mode` may be a date that this one forbids. */
export function checkDateDefault({ name, type, default: given }: ColumnSchema, session: ServerSession): void {
  const value = given?.kind === 'value' ? given.value : null;
  if (!isPartialDate(value, type) || !isStrict(session)) return;
  const date = value instanceof DateTime ? value.date : value;
  if (session.sqlMode.has(date === 0 ? 'NO_ZERO_DATE' : 'NO_ZERO_IN_DATE')) throw invalidDefault(name);
}

/** A default must fit its column as it is, whatever the `sql_mode`. */
export function storedDefault({ type, value }: TypedValue, column: ColumnSchema, session: ServerSession): Value {
  const { diagnostics } = session;
  const wasStrict = diagnostics.strict;
  diagnostics.strict = true;
  try {
    const resolver = { environment: session, constantOf: () => undefined, assume: () => undefined };
    return evaluate(assignment(constant(value, type), column, resolver), { parameters: [] });
  } catch (error) {
    throw error instanceof SqlError ? invalidDefault(column.name) : error;
  } finally {
    diagnostics.strict = wasStrict;
  }
}

/** With `explicit_defaults_for_timestamp` off, the first TIMESTAMP follows the clock, and later ones default to zero. */
export function addImplicitDefaults(draft: TableDraft, session: ServerSession): void {
  if (session.variable('explicit_defaults_for_timestamp')) return;
  const first = draft.columns.find(({ type }) => type.kind === 'timestamp');
  draft.columns = draft.columns.map((column) => {
    const { type } = column;
    if (type.kind !== 'timestamp' || column.nullable || column.default || column.generated) return column;
    if (column === first && !column.onUpdateNow) return { ...column, default: { kind: 'now' }, onUpdateNow: true };
    return { ...column, default: { kind: 'value', value: zeroValue(type) } };
  });
}

function checkAttributes(node: ColumnDefinitionNode, type: DataType): void {
  const { name, generated, autoIncrement, onUpdateNow } = node;
  if (generated && autoIncrement) throw generatedColumnWith('AUTO_INCREMENT', name);
  if (generated && onUpdateNow) throw generatedColumnWith('ON UPDATE', name);
  if (autoIncrement && type.kind !== 'integer' && type.kind !== 'float') throw cannotAutoIncrement(name);
  if (onUpdateNow && !takesNow(type, onUpdateNow.fractionDigits)) throw invalidOnUpdate(name);
}

function takesNow(type: DataType, fractionDigits: number): boolean {
  return (type.kind === 'datetime' || type.kind === 'timestamp') && type.fractionDigits === fractionDigits;
}

function hasImplicitDefaults({ type, generated }: ColumnDefinitionNode, session: ServerSession): boolean {
  return type.name === 'timestamp' && !generated && !session.variable('explicit_defaults_for_timestamp');
}
