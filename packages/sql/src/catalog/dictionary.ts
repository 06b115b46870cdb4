import { type RoutineName, type RoutineSchema, routineKey } from './programs.ts';
import {
  type DatabaseSchema,
  type ForeignKey,
  nameKey,
  type QualifiedName,
  type Relation,
  type TableSchema,
} from './schema.ts';

/** One atomic change. Its parts apply in this order. */
export interface DictionaryChange {
  readonly putDatabases?: readonly DatabaseSchema[];
  readonly remove?: readonly QualifiedName[];
  readonly put?: readonly Relation[];
  readonly removeRoutines?: readonly RoutineName[];
  readonly putRoutines?: readonly RoutineSchema[];
  /** They hold nothing but routines by now. */
  readonly removeDatabases?: readonly string[];
}

export interface ChildLink {
  readonly child: TableSchema;
  readonly foreignKey: ForeignKey;
}

/** Names of these kinds are unique within a database. */
export type ConstraintKind = 'foreignKeys' | 'checks' | 'triggers';

interface DatabaseEntry {
  schema: DatabaseSchema;
  readonly relations: Map<string, Relation>;
  readonly routines: Map<string, RoutineSchema>;
}

const NO_CHILDREN: readonly ChildLink[] = [];
const CONSTRAINT_KINDS: readonly ConstraintKind[] = ['foreignKeys', 'checks', 'triggers'];

/** The databases, tables and views in memory, with the look-ups that keep DDL from reading all of them. */
export class Dictionary {
  private readonly entries = new Map<string, DatabaseEntry>();
  private readonly children = new Map<string, readonly ChildLink[]>();
  private readonly constraints = new Map<string, TableSchema>();

  database(name: string): DatabaseSchema | undefined {
    return this.entries.get(name)?.schema;
  }

  databases(): DatabaseSchema[] {
    return Array.from(this.entries.values(), (entry) => entry.schema);
  }

  relation(database: string, name: string): Relation | undefined {
    return this.entries.get(database)?.relations.get(name);
  }

  relations(database: string): Relation[] {
    return [...(this.entries.get(database)?.relations.values() ?? [])];
  }

  routine(name: RoutineName): RoutineSchema | undefined {
    return this.entries.get(name.database)?.routines.get(routineKey(name));
  }

  routines(database: string): RoutineSchema[] {
    return [...(this.entries.get(database)?.routines.values() ?? [])];
  }

  childrenOf(parent: QualifiedName): readonly ChildLink[] {
    return this.children.get(nameKey(parent)) ?? NO_CHILDREN;
  }

  constraintOwner(kind: ConstraintKind, database: string, name: string): TableSchema | undefined {
    return this.constraints.get(constraintKey(kind, database, name));
  }

  /** The change that makes all of this from nothing. */
  snapshot(): DictionaryChange {
    const names = [...this.entries.keys()];
    const put = names.flatMap((name) => this.relations(name));
    return { putDatabases: this.databases(), put, putRoutines: names.flatMap((name) => this.routines(name)) };
  }

  apply(change: DictionaryChange): void {
    const {
      putDatabases = [],
      remove = [],
      put = [],
      removeRoutines = [],
      putRoutines = [],
      removeDatabases = [],
    } = change;
    for (const schema of putDatabases) {
      const entry = this.entries.get(schema.name);
      if (entry) entry.schema = schema;
      else this.entries.set(schema.name, { schema, relations: new Map(), routines: new Map() });
    }
    for (const name of [...remove, ...put]) this.remove(name);
    for (const relation of put) this.add(relation);
    for (const name of removeRoutines) this.entries.get(name.database)?.routines.delete(routineKey(name));
    for (const routine of putRoutines) this.entries.get(routine.database)?.routines.set(routineKey(routine), routine);
    for (const name of removeDatabases) this.entries.delete(name);
  }

  private add(relation: Relation): void {
    this.entries.get(relation.database)?.relations.set(relation.name, relation);
    if (relation.kind !== 'table') return;
    for (const key of constraintKeys(relation)) this.constraints.set(key, relation);
    for (const foreignKey of relation.foreignKeys) {
      const { parent } = foreignKey;
      this.children.set(nameKey(parent), [...this.childrenOf(parent), { child: relation, foreignKey }]);
    }
  }

  private remove({ database, name }: QualifiedName): void {
    const relation = this.relation(database, name);
    this.entries.get(database)?.relations.delete(name);
    if (relation?.kind !== 'table') return;
    for (const key of constraintKeys(relation)) this.constraints.delete(key);
    for (const { parent } of relation.foreignKeys) {
      const others = this.childrenOf(parent).filter((link) => link.child !== relation);
      if (others.length > 0) this.children.set(nameKey(parent), others);
      else this.children.delete(nameKey(parent));
    }
  }
}

function constraintKeys(table: TableSchema): string[] {
  return CONSTRAINT_KINDS.flatMap((kind) =>
    (table[kind] ?? []).map(({ name }) => constraintKey(kind, table.database, name)),
  );
}

function constraintKey(kind: ConstraintKind, database: string, name: string): string {
  return `${kind}\0${database}\0${name.toLowerCase()}`;
}
