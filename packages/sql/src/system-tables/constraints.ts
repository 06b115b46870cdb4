import type { Catalog } from '../catalog/catalog.ts';
import { indexStartingWith } from '../catalog/keys.ts';
import type { CheckConstraint, ForeignKey, TableSchema } from '../catalog/schema.ts';
import type { SystemTable } from '../catalog/system-engine.ts';
import {
  CATALOG,
  declareTable,
  exactName,
  type Field,
  longText,
  optional,
  ordinal,
  type Reading,
  word,
  yesOrNo,
} from './declaration.ts';
import { type RelationSource, tablesOf } from './relations.ts';

interface Constraint {
  readonly table: TableSchema;
  readonly name: string;
  readonly type: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY' | 'CHECK';
  readonly columns: readonly string[];
  readonly foreignKey?: ForeignKey;
  readonly check?: CheckConstraint;
}

const IDENTITY: Record<string, Field<Constraint>> = {
  CONSTRAINT_CATALOG: CATALOG,
  CONSTRAINT_SCHEMA: exactName(({ table }) => table.database),
  CONSTRAINT_NAME: word(({ name }) => name),
};

export function constraintTables(catalog: Catalog, relations: RelationSource): SystemTable[] {
  const constraints = (reading: Reading): Constraint[] => tablesOf(relations(reading)).flatMap(constraintsOf);
  return [
    declareTable<Constraint>({
      name: 'TABLE_CONSTRAINTS',
      key: ['TABLE_SCHEMA', 'TABLE_NAME'],
      subjects: constraints,
      fields: {
        ...IDENTITY,
        TABLE_SCHEMA: exactName(({ table }) => table.database),
        TABLE_NAME: exactName(({ table }) => table.name),
        CONSTRAINT_TYPE: word(({ type }) => type),
        ENFORCED: yesOrNo(({ check }) => check?.enforced ?? true),
      },
    }),
    declareTable<Constraint & { readonly position: number }>({
      name: 'KEY_COLUMN_USAGE',
      key: ['TABLE_SCHEMA', 'TABLE_NAME'],
      subjects: (reading) =>
        constraints(reading).flatMap((constraint) =>
          constraint.columns.map((_, position) => ({ ...constraint, position })),
        ),
      fields: {
        ...IDENTITY,
        TABLE_CATALOG: CATALOG,
        TABLE_SCHEMA: exactName(({ table }) => table.database),
        TABLE_NAME: exactName(({ table }) => table.name),
        COLUMN_NAME: word(({ columns, position }) => columns[position]),
        ORDINAL_POSITION: ordinal(({ position }) => position + 1),
        POSITION_IN_UNIQUE_CONSTRAINT: optional(ordinal(({ foreignKey, position }) => foreignKey && position + 1)),
        REFERENCED_TABLE_SCHEMA: optional(exactName(({ foreignKey }) => foreignKey?.parent.database)),
        REFERENCED_TABLE_NAME: optional(exactName(({ foreignKey }) => foreignKey?.parent.name)),
        REFERENCED_COLUMN_NAME: optional(word(({ foreignKey, position }) => foreignKey?.parentColumns[position])),
      },
    }),
    declareTable<Constraint>({
      name: 'REFERENTIAL_CONSTRAINTS',
      key: ['CONSTRAINT_SCHEMA', 'TABLE_NAME'],
      subjects: (reading) => constraints(reading).filter(({ foreignKey }) => foreignKey),
      fields: {
        ...IDENTITY,
        UNIQUE_CONSTRAINT_CATALOG: CATALOG,
        UNIQUE_CONSTRAINT_SCHEMA: exactName(({ foreignKey }) => foreignKey?.parent.database),
        UNIQUE_CONSTRAINT_NAME: optional(word(({ foreignKey }) => foreignKey && parentIndexName(foreignKey, catalog))),
        MATCH_OPTION: word(() => 'NONE'),
        UPDATE_RULE: word(({ foreignKey }) => foreignKey?.onUpdate.toUpperCase()),
        DELETE_RULE: word(({ foreignKey }) => foreignKey?.onDelete.toUpperCase()),
        TABLE_NAME: exactName(({ table }) => table.name),
        REFERENCED_TABLE_NAME: exactName(({ foreignKey }) => foreignKey?.parent.name),
      },
    }),
    declareTable<Constraint>({
      name: 'CHECK_CONSTRAINTS',
      key: ['CONSTRAINT_SCHEMA'],
      subjects: (reading) => constraints(reading).filter(({ check }) => check),
      fields: { ...IDENTITY, CHECK_CLAUSE: longText(({ check }) => check?.expression ?? '') },
    }),
  ];
}

function constraintsOf(table: TableSchema): Constraint[] {
  const constraints: Constraint[] = [];
  for (const { name, kind, parts } of table.indexes) {
    if (kind !== 'primary' && kind !== 'unique') continue;
    const columns = parts.map(({ column }) => table.columns[column].name);
    constraints.push({ table, name, type: kind === 'primary' ? 'PRIMARY KEY' : 'UNIQUE', columns });
  }
  for (const foreignKey of table.foreignKeys) {
    constraints.push({ table, name: foreignKey.name, type: 'FOREIGN KEY', columns: foreignKey.columns, foreignKey });
  }
  for (const check of table.checks) constraints.push({ table, name: check.name, type: 'CHECK', columns: [], check });
  return constraints;
}

function parentIndexName({ parent, parentColumns }: ForeignKey, catalog: Catalog): string | undefined {
  const table = catalog.relation(parent.database, parent.name);
  return table?.kind === 'table' ? indexStartingWith(table, parentColumns)?.name : undefined;
}
