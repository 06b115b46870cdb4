/** The tables that describe routines and triggers. */
import type { DataType } from '@handlerton/core';
import { dateTimeOfEpoch } from '@handlerton/core/internal';
import type { Catalog } from '../catalog/catalog.ts';
import type { ParameterSchema, ProgramSource, RoutineSchema, TriggerSchema } from '../catalog/programs.ts';
import type { TableSchema } from '../catalog/schema.ts';
import type { SystemTable } from '../catalog/system-engine.ts';
import { typeText } from '../expressions/index.ts';
import { typeFields } from './columns.ts';
import {
  CATALOG,
  declareTable,
  exactName,
  type Field,
  longText,
  moment,
  optional,
  ordinal,
  phrase,
  type Reading,
  unknown,
  word,
  yesOrNo,
} from './declaration.ts';
import { databasesIn, type RelationSource, sortedByName, tablesOf } from './relations.ts';

interface TriggerSubject extends TriggerSchema {
  readonly table: TableSchema;
  readonly order: number;
}

const EVENTS = ['insert', 'update', 'delete'] as const;

const SETTINGS: Record<string, Field<ProgramSource>> = {
  CHARACTER_SET_CLIENT: word(({ clientCharset }) => clientCharset),
  COLLATION_CONNECTION: word(({ connectionCollation }) => connectionCollation),
  DATABASE_COLLATION: word(({ databaseCollation }) => databaseCollation),
};

export function programTables(catalog: Catalog, relations: RelationSource): SystemTable[] {
  const routines = ({ key, session: { rights } }: Reading): RoutineSchema[] =>
    databasesIn(key, catalog)
      .flatMap((database) => sortedByName(catalog.routines(database)))
      .filter((routine) => rights.seesRoutine(routine));
  return [routinesTable(routines), parametersTable(routines), triggersTable(relations), eventsTable()];
}

function routinesTable(subjects: (reading: Reading) => RoutineSchema[]): SystemTable {
  return declareTable<RoutineSchema>({
    name: 'ROUTINES',
    key: ['ROUTINE_SCHEMA'],
    subjects,
    fields: {
      SPECIFIC_NAME: word(({ name }) => name),
      ROUTINE_CATALOG: CATALOG,
      ROUTINE_SCHEMA: exactName(({ database }) => database),
      ROUTINE_NAME: word(({ name }) => name),
      ROUTINE_TYPE: word(({ kind }) => kind.toUpperCase()),
      ...typeFields<RoutineSchema>(({ returns }) => returns),
      DTD_IDENTIFIER: optional(longText(({ returns }) => returns && typeText(returns))),
      ROUTINE_BODY: word(() => 'SQL'),
      ROUTINE_DEFINITION: optional(
        longText((routine, { rights }) => (rights.readsRoutine(routine) ? routine.body : undefined)),
      ),
      EXTERNAL_NAME: optional(word(unknown)),
      EXTERNAL_LANGUAGE: word(() => 'SQL'),
      PARAMETER_STYLE: word(() => 'SQL'),
      IS_DETERMINISTIC: yesOrNo(({ deterministic }) => deterministic),
      SQL_DATA_ACCESS: word(({ dataAccess }) => dataAccess.toUpperCase()),
      SQL_PATH: optional(word(unknown)),
      SECURITY_TYPE: word(({ security }) => security.toUpperCase()),
      CREATED: moment(({ createdAt }) => dateTimeOfEpoch(createdAt)),
      LAST_ALTERED: moment(({ alteredAt }) => dateTimeOfEpoch(alteredAt)),
      SQL_MODE: phrase(({ sqlMode }) => sqlMode),
      ROUTINE_COMMENT: longText(({ comment }) => comment),
      DEFINER: phrase(({ definer }) => definer),
      ...SETTINGS,
    },
  });
}

/** A function's result is its parameter 0. */
function parametersTable(routines: (reading: Reading) => RoutineSchema[]): SystemTable {
  type Subject = Partial<ParameterSchema> & { routine: RoutineSchema; position: number; type: DataType };
  return declareTable<Subject>({
    name: 'PARAMETERS',
    key: ['SPECIFIC_SCHEMA'],
    subjects: (reading) =>
      routines(reading).flatMap((routine) => [
        ...(routine.returns ? [{ routine, position: 0, type: routine.returns }] : []),
        ...routine.parameters.map((parameter, place) => ({ ...parameter, routine, position: place + 1 })),
      ]),
    fields: {
      SPECIFIC_CATALOG: CATALOG,
      SPECIFIC_SCHEMA: exactName(({ routine }) => routine.database),
      SPECIFIC_NAME: word(({ routine }) => routine.name),
      ORDINAL_POSITION: ordinal(({ position }) => position),
      PARAMETER_MODE: optional(word(({ mode }) => mode?.toUpperCase())),
      PARAMETER_NAME: optional(word(({ name }) => name)),
      ...typeFields<Subject>(({ type }) => type),
      DTD_IDENTIFIER: longText(({ type }) => typeText(type)),
      ROUTINE_TYPE: word(({ routine }) => routine.kind.toUpperCase()),
    },
  });
}

function triggersTable(relations: RelationSource): SystemTable {
  return declareTable<TriggerSubject>({
    name: 'TRIGGERS',
    key: ['TRIGGER_SCHEMA', 'EVENT_OBJECT_TABLE'],
    subjects: (reading) =>
      tablesOf(relations(reading))
        .filter(({ triggers, database, name }) => triggers && reading.session.rights.has('TRIGGER', database, name))
        .flatMap(triggersOf),
    fields: {
      TRIGGER_CATALOG: CATALOG,
      TRIGGER_SCHEMA: exactName(({ table }) => table.database),
      TRIGGER_NAME: word(({ name }) => name),
      EVENT_MANIPULATION: word(({ event }) => event.toUpperCase()),
      EVENT_OBJECT_CATALOG: CATALOG,
      EVENT_OBJECT_SCHEMA: exactName(({ table }) => table.database),
      EVENT_OBJECT_TABLE: exactName(({ table }) => table.name),
      ACTION_ORDER: ordinal(({ order }) => order),
      ACTION_CONDITION: optional(word(unknown)),
      ACTION_STATEMENT: longText(({ body }) => body),
      ACTION_ORIENTATION: word(() => 'ROW'),
      ACTION_TIMING: word(({ timing }) => timing.toUpperCase()),
      ACTION_REFERENCE_OLD_TABLE: optional(word(unknown)),
      ACTION_REFERENCE_NEW_TABLE: optional(word(unknown)),
      ACTION_REFERENCE_OLD_ROW: word(() => 'OLD'),
      ACTION_REFERENCE_NEW_ROW: word(() => 'NEW'),
      CREATED: moment(({ createdAt }) => dateTimeOfEpoch(createdAt)),
      SQL_MODE: phrase(({ sqlMode }) => sqlMode),
      DEFINER: phrase(({ definer }) => definer),
      ...SETTINGS,
    },
  });
}

/** In the order that they fire in, which is the order that a dump must create them in. */
function triggersOf(table: TableSchema): TriggerSubject[] {
  return EVENTS.flatMap((event) =>
    ['before', 'after'].flatMap((timing) =>
      (table.triggers ?? [])
        .filter((trigger) => trigger.event === event && trigger.timing === timing)
        .map((trigger, place) => ({ ...trigger, table, order: place + 1 })),
    ),
  );
}

/** CREATE EVENT is refused, so it is always empty. Dump tools and schema browsers read it all the same. */
function eventsTable(): SystemTable {
  const names =
    `EVENT_CATALOG EVENT_SCHEMA EVENT_NAME DEFINER TIME_ZONE EVENT_BODY EVENT_DEFINITION EVENT_TYPE EXECUTE_AT
    INTERVAL_VALUE INTERVAL_FIELD SQL_MODE STARTS ENDS STATUS ON_COMPLETION CREATED LAST_ALTERED LAST_EXECUTED
    EVENT_COMMENT ORIGINATOR CHARACTER_SET_CLIENT COLLATION_CONNECTION DATABASE_COLLATION`.split(/\s+/);
  const fields = Object.fromEntries(names.map((name) => [name, optional(phrase(unknown))]));
  return declareTable({ name: 'EVENTS', subjects: () => [], fields });
}
