/** How a system table is declared: what its rows are about, and one line for each column. */
import {
  type Awaitable,
  type DataType,
  type DateTime,
  type Integer,
  type Key,
  type Row,
  resultOf,
  runTask,
  type Task,
  type Value,
} from '@handlerton/core';
import { INFORMATION_SCHEMA, SYSTEM_COLLATION, type SystemTable } from '../catalog/system-engine.ts';
import type { ServerSession } from '../session/server-session.ts';

/** A column, and how its value comes from the subject `S` of a row. */
export interface Field<S> {
  readonly type: DataType;
  readonly nullable: boolean;
  readonly value: (subject: S, session: ServerSession) => Value | undefined;
}

export interface Reading {
  readonly session: ServerSession;
  /** Values for the first of the declaration's `key` columns. */
  readonly key: Key;
  /** Whether the statement looks at any of these columns, so that what is costly can be left out. */
  wants(...columns: string[]): boolean;
}

export interface Declaration<S> {
  readonly name: string;
  readonly hidden?: boolean;
  /** The columns that `subjects` can look rows up by. */
  readonly key?: readonly string[];
  readonly subjects: (reading: Reading) => Awaitable<readonly S[]>;
  readonly fields: Readonly<Record<string, Field<S>>>;
}

/** A table of information_schema. Only the columns that a statement wants are worked out. */
export function declareTable<S>({ name, hidden, key, subjects, fields }: Declaration<S>): SystemTable {
  const names = Object.keys(fields);
  const list = Object.values(fields);

  function* read(session: ServerSession, columns: readonly number[], key: Key): Task<Row[]> {
    const wants = (...asked: string[]): boolean => columns.some((place) => asked.includes(names[place]));
    const found = yield* resultOf(subjects({ session, key, wants }));
    return found.map((subject) => {
      const row = new Array<Value>(list.length).fill(null);
      for (const place of columns) row[place] = list[place].value(subject, session) ?? null;
      return row;
    });
  }

  return {
    database: INFORMATION_SCHEMA,
    name,
    hidden,
    key: key?.map((column) => names.indexOf(column)),
    columns: list.map(({ type, nullable }, place) => ({ name: names[place], type, nullable })),
    // The contract passes an engine's view of the connection, and this engine is the server's own.
    rows: (session, columns, key) => runTask(read(session as ServerSession, columns, key)),
  };
}

type FieldMaker<V extends Value> = <S>(value: (subject: S, session: ServerSession) => V | undefined) => Field<S>;

function fieldOf<V extends Value>(type: DataType): FieldMaker<V> {
  return (value) => ({ type, nullable: false, value });
}

function varchar(length: number, collation: string): DataType {
  return { kind: 'text', form: 'varying', length, collation };
}

/** The name of a database or a table, in which case counts. */
export const exactName: FieldMaker<string> = fieldOf(varchar(64, 'utf8mb3_bin'));
/** Any other name, or a keyword. */
export const word: FieldMaker<string> = fieldOf(varchar(64, SYSTEM_COLLATION));
export const phrase: FieldMaker<string> = fieldOf(varchar(2048, 'utf8mb4_general_ci'));
export const longText: FieldMaker<string> = fieldOf({
  kind: 'text',
  form: 'large',
  length: 2 ** 24 - 1,
  collation: 'utf8mb4_bin',
});
export const ordinal: FieldMaker<number> = fieldOf({ kind: 'integer', bytes: 4, unsigned: true });
export const quantity: FieldMaker<Integer> = fieldOf({ kind: 'integer', bytes: 8, unsigned: true });
export const moment: FieldMaker<DateTime> = fieldOf({ kind: 'timestamp', fractionDigits: 0 });

export function yesOrNo<S>(holds: (subject: S) => boolean | undefined): Field<S> {
  return word((subject) => (holds(subject) ? 'YES' : 'NO'));
}

export function optional<S>(field: Field<S>): Field<S> {
  return { ...field, nullable: true };
}

/** For a column that MySQL has, and for which this server has no value. */
export const unknown = (): undefined => undefined;

/** The column that names the SQL catalog, of which there is one. */
export const CATALOG: Field<unknown> = exactName(() => 'def');
