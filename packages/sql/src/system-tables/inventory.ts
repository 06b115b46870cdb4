/** What the server has, apart from tables: databases, engines, character sets and collations. */
import type { Engine } from '@handlerton/core';
import { allCharsets, allCollations, type Charset, type Collation, collationNamed } from '@handlerton/core/internal';
import type { Catalog } from '../catalog/catalog.ts';
import type { Engines } from '../catalog/engines.ts';
import type { DatabaseSchema } from '../catalog/schema.ts';
import type { SystemTable } from '../catalog/system-engine.ts';
import {
  CATALOG,
  declareTable,
  exactName,
  optional,
  ordinal,
  phrase,
  quantity,
  unknown,
  word,
  yesOrNo,
} from './declaration.ts';
import { sortedByName } from './relations.ts';

export function schemataTable(catalog: Catalog): SystemTable {
  return declareTable<DatabaseSchema>({
    name: 'SCHEMATA',
    subjects: ({ session: { rights } }) =>
      sortedByName(catalog.databases()).filter(({ name }) => rights.has('SHOW DATABASES') || rights.sees(name)),
    fields: {
      CATALOG_NAME: CATALOG,
      SCHEMA_NAME: exactName(({ name }) => name),
      DEFAULT_CHARACTER_SET_NAME: word(({ collation }) => collationNamed(collation).charset.name),
      DEFAULT_COLLATION_NAME: word(({ collation }) => collation),
      SQL_PATH: optional(word(unknown)),
      DEFAULT_ENCRYPTION: yesOrNo(() => false),
    },
  });
}

export function enginesTable(engines: Engines): SystemTable {
  return declareTable<Engine>({
    name: 'ENGINES',
    subjects: () => engines.all,
    fields: {
      ENGINE: word(({ name }) => name),
      SUPPORT: word((engine, session) =>
        engines.named(String(session.variable('default_storage_engine'))) === engine ? 'DEFAULT' : 'YES',
      ),
      COMMENT: phrase(({ description }) => description ?? ''),
      TRANSACTIONS: yesOrNo((engine) => 'begin' in engine),
      XA: yesOrNo(() => false),
      // Only a transaction shows whether it has savepoints, but an engine that takes foreign keys must have them.
      SAVEPOINTS: yesOrNo(({ traits }) => traits?.foreignKeys),
    },
  });
}

export function characterSetTables(): SystemTable[] {
  const collations = (): Collation[] => sortedByName(allCollations());
  return [
    declareTable<Charset>({
      name: 'CHARACTER_SETS',
      subjects: () => sortedByName(allCharsets()),
      fields: {
        CHARACTER_SET_NAME: word(({ name }) => name),
        DEFAULT_COLLATE_NAME: word(({ defaultCollation }) => defaultCollation),
        DESCRIPTION: phrase(({ description }) => description),
        MAXLEN: ordinal(({ maxBytes }) => maxBytes),
      },
    }),
    declareTable<Collation>({
      name: 'COLLATIONS',
      subjects: collations,
      fields: {
        COLLATION_NAME: word(({ name }) => name),
        CHARACTER_SET_NAME: word(({ charset }) => charset.name),
        ID: quantity(({ id }) => id),
        IS_DEFAULT: word(({ name, charset }) => (charset.defaultCollation === name ? 'Yes' : '')),
        IS_COMPILED: word(() => 'Yes'),
        SORTLEN: ordinal(({ name }) => sortLength(name)),
        PAD_ATTRIBUTE: word(({ padSpace }) => (padSpace ? 'PAD SPACE' : 'NO PAD')),
      },
    }),
    declareTable<Collation>({
      name: 'COLLATION_CHARACTER_SET_APPLICABILITY',
      subjects: collations,
      fields: { COLLATION_NAME: word(({ name }) => name), CHARACTER_SET_NAME: word(({ charset }) => charset.name) },
    }),
  ];
}

/** The figure that MySQL gives for each family of collations. */
function sortLength(collation: string): number {
  if (/_0900_a/.test(collation)) return 0;
  return collation.includes('_unicode_') ? 8 : 1;
}
