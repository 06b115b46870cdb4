/**
 * The databases, tables and views of a server, and the one way to change them.
 *
 * DDL is atomic for every engine, because the only moment that counts is the sync of one record in the journal:
 *
 *     stage     logs "drop this table", then has the engine create it; the statement fills it
 *     commit    logs the new schemas, cancels that drop, and logs the drops and renames that are now due
 *     then      takes those steps, logging each
 *
 * Whatever steps the journal holds after a crash are taken at the next start. Before the commit they undo the
 * statement, and after it they finish it. The caller holds exclusive metadata locks on all the names involved.
 */

import {
  type Awaitable,
  type Engine,
  type Log,
  resultOf,
  runTask,
  type Table,
  type Task,
  type Vfs,
} from '@handlerton/core';
import { type ChildLink, type ConstraintKind, Dictionary, type DictionaryChange } from './dictionary.ts';
import type { Engines } from './engines.ts';
import { OpenTables } from './open-tables.ts';
import type { RoutineName, RoutineSchema, TriggerSchema } from './programs.ts';
import { type DatabaseSchema, placeOf, type QualifiedName, type Relation, type TableSchema } from './schema.ts';
import { FileNames, TEMPORARY_FOLDER } from './storage/file-names.ts';
import { JobRunner, pathsOf } from './storage/job-runner.ts';
import { Journal } from './storage/journal.ts';
import type { Job, Placement, Step } from './storage/log-record.ts';
import { stagingPlace, storageSteps } from './storage/storage-steps.ts';
import { INFORMATION_SCHEMA, SYSTEM_COLLATION, SystemEngine, type SystemTable } from './system-engine.ts';

/** What one statement does to tables and views. */
export interface SchemaChange {
  /** Those that are dropped, renamed or replaced. Storage that nothing in `put` takes over is dropped. */
  readonly remove?: readonly Relation[];
  /** Each table has the id of one that was staged or is removed, and its storage is moved to suit its name. */
  readonly put?: readonly Relation[];
  /** A database that this leaves empty, and that goes too. */
  readonly dropDatabase?: DatabaseSchema;
}

export class Catalog {
  /** Rises with every change. */
  version = 0;
  private readonly stored = new Dictionary();
  private readonly system = new Dictionary();
  private readonly systemEngine = new SystemEngine();
  private readonly tables = new OpenTables((schema) => this.opening(schema));
  private readonly staged = new Map<number, TableSchema>();
  /** Ids of the tables that a commit is closing, moving or dropping. */
  private readonly changing = new Set<number>();
  private readonly files: FileNames;
  private readonly journal: Journal;
  private readonly jobs: JobRunner;

  private constructor(
    vfs: Vfs,
    private readonly engines: Engines,
    private readonly log: Log,
  ) {
    this.files = new FileNames(vfs);
    this.journal = new Journal(vfs, this.stored, log);
    this.jobs = new JobRunner(this.journal, engines, this.files, log);
  }

  /** Reads the catalog, and finishes or undoes any DDL that a crash cut short. */
  static async open(vfs: Vfs, engines: Engines, log: Log): Promise<Catalog> {
    const catalog = new Catalog(vfs, engines, log);
    try {
      await runTask(catalog.recover());
    } catch (error) {
      catalog.journal.close();
      throw error;
    }
    return catalog;
  }

  database(name: string): DatabaseSchema | undefined {
    return this.stored.database(name) ?? this.system.database(isInformationSchema(name) ? INFORMATION_SCHEMA : name);
  }

  databases(): DatabaseSchema[] {
    return [...this.system.databases(), ...this.stored.databases()];
  }

  relation(database: string, name: string): Relation | undefined {
    const found = this.stored.relation(database, name) ?? this.system.relation(database, name);
    if (found || !isInformationSchema(database)) return found;
    return this.system.relation(INFORMATION_SCHEMA, name.toUpperCase());
  }

  /** What a listing of a database shows, in no order. */
  relations(database: string): Relation[] {
    if (this.stored.database(database)) return this.stored.relations(database);
    return this.system.relations(database).filter((relation) => !this.systemTable(relation)?.hidden);
  }

  routine(name: RoutineName): RoutineSchema | undefined {
    return this.stored.routine(name);
  }

  routines(database: string): RoutineSchema[] {
    return this.stored.routines(database);
  }

  trigger({ database, name }: QualifiedName): { trigger: TriggerSchema; table: TableSchema } | undefined {
    const table = this.stored.constraintOwner('triggers', database, name);
    return table?.triggers && { trigger: table.triggers[placeOf(table.triggers, name)], table };
  }

  systemTable(relation: Relation): SystemTable | undefined {
    return relation.kind === 'table' ? this.systemEngine.find(relation.definition) : undefined;
  }

  childrenOf(parent: QualifiedName): readonly ChildLink[] {
    return this.stored.childrenOf(parent);
  }

  constraintOwner(kind: ConstraintKind, database: string, name: string): TableSchema | undefined {
    return this.stored.constraintOwner(kind, database, name);
  }

  engineOf(schema: TableSchema): Engine {
    return schema.definition.id < 0 ? this.systemEngine : this.engines.storing(schema);
  }

  /** The table that all connections share. The caller holds a metadata lock on it. */
  openTable(schema: TableSchema): Awaitable<Table> {
    return this.tables.get(schema);
  }

  /** A table for a look that needs no lock and does not wait, or undefined if DDL is changing it. */
  *peekTable(schema: TableSchema): Task<Table | undefined> {
    const { id, temporary } = schema.definition;
    const isSteady = (): boolean =>
      !this.changing.has(id) && (temporary || this.relation(schema.database, schema.name) === schema);
    const table = isSteady() ? yield* resultOf(this.openTable(schema)) : undefined;
    return isSteady() ? table : undefined;
  }

  *closeTable(schema: TableSchema): Task<void> {
    const { id } = schema.definition;
    this.changing.add(id);
    try {
      yield* this.tables.close(id);
    } finally {
      this.changing.delete(id);
    }
  }

  addSystemTables(tables: readonly SystemTable[]): void {
    const putDatabases = tables.map(({ database }) => ({ name: database, collation: SYSTEM_COLLATION }));
    this.system.apply({ putDatabases, put: tables.map((table) => this.systemEngine.add(table)) });
    this.version++;
  }

  /** Creates a database, or changes its default collation. */
  putDatabase(name: string, collation: string): void {
    const folder = this.stored.database(name)?.folder ?? this.files.databaseFolder(name, this.journal.newId());
    this.journal.write({ change: { putDatabases: [{ name, collation, folder }] } }, 'synced');
    this.version++;
  }

  changeRoutines(change: Pick<DictionaryChange, 'putRoutines' | 'removeRoutines'>): void {
    this.journal.write({ change }, 'synced');
    this.version++;
  }

  /** An id and a place for new storage. A `replacement` is built beside the table that it will replace. */
  allocate(table: QualifiedName, purpose: 'table' | 'replacement' | 'temporary'): Placement & { id: number } {
    const id = this.journal.newId();
    const { database, name } = table;
    if (purpose === 'temporary') return { id, database, name, path: `${TEMPORARY_FOLDER}/${id}` };
    const place = this.placeFor(table, id);
    return { id, ...(purpose === 'table' ? place : stagingPlace(place, id)) };
  }

  /** Creates a table's storage, which lasts until `discard` or a restart unless a commit takes it over. */
  *stage(schema: TableSchema): Task<void> {
    const { definition } = schema;
    const engine = this.engineOf(schema);
    yield* this.jobs.clear(definition.path);
    this.journal.write({ begin: [dropJob(schema)] }, definition.temporary ? 'unsynced' : 'synced');
    this.staged.set(definition.id, schema);
    try {
      this.files.prepareFolder(definition.path);
      yield* resultOf(engine.create?.(definition));
    } catch (error) {
      yield* this.discard(schema);
      throw error;
    }
  }

  /** Drops a staged table, unless it has been committed. It never throws, so it can follow a failure. */
  *discard({ definition }: TableSchema): Task<void> {
    const staged = this.staged.get(definition.id);
    if (!staged) return;
    this.staged.delete(definition.id);
    yield* this.closeDoomed(staged);
    yield* this.jobs.run(dropJob(staged));
  }

  /** A temporary table is one that stays staged. */
  dropTemporary(schema: TableSchema): Awaitable<void> {
    return runTask(this.discard(schema));
  }

  /** Makes a change, wholly or, if it throws, not at all. */
  *commit({ remove = [], put = [], dropDatabase }: SchemaChange): Task<void> {
    const placed = put.map((relation) => (relation.kind === 'table' ? this.placed(relation) : relation));
    const after = placed.filter(isTable);
    const adopted = after.flatMap(({ definition }) => this.staged.get(definition.id) ?? []);
    const before = [...remove.filter(isTable), ...adopted];
    const steps = storageSteps(before, after);
    if (dropDatabase?.folder) steps.push({ kind: 'remove-folder', folder: dropDatabase.folder });
    const job = { id: this.journal.newId(), steps };
    const change = {
      remove: remove.map(({ database, name }) => ({ database, name })),
      put: placed,
      removeDatabases: dropDatabase && [dropDatabase.name],
    };
    const cancel = adopted.map(({ definition }) => definition.id);

    for (const { definition } of before) this.changing.add(definition.id);
    try {
      yield* this.makeWay(before, after, steps);
      this.journal.write({ change, cancel, begin: steps.length > 0 ? [job] : [] }, 'synced');
      for (const id of cancel) this.staged.delete(id);
      this.version++;
      yield* this.jobs.run(job);
    } finally {
      for (const { definition } of before) this.changing.delete(definition.id);
    }
  }

  /** Gives a copy of the files the catalog that goes with them. One in memory is otherwise never written. */
  copyTo(vfs: Vfs): void {
    this.journal.copyTo(vfs);
  }

  async close(): Promise<void> {
    try {
      await runTask(this.tables.closeAll());
    } finally {
      this.journal.close();
    }
  }

  private *recover(): Task<void> {
    this.journal.replay();
    this.journal.settleDoubt();
    for (const { name, folder = '' } of this.stored.databases()) {
      this.files.claim(folder, name);
      for (const table of this.stored.relations(name).filter(isTable))
        this.files.claim(table.definition.path, table.name);
    }
    for (const job of this.journal.unfinishedJobs()) yield* this.jobs.run(job);
    this.files.removeTemporaryFiles();
  }

  private *opening(schema: TableSchema): Task<Table> {
    const engine = this.engineOf(schema);
    if (engine !== this.systemEngine) {
      this.journal.settleDoubt();
      yield* this.jobs.clear(schema.definition.path);
    }
    return yield* resultOf(engine.open(schema.definition));
  }

  /** Does all that can refuse a commit: each engine must be there, each path free, and each changed table closed. */
  private *makeWay(before: TableSchema[], after: TableSchema[], steps: Step[]): Task<void> {
    for (const step of steps) {
      if (step.kind !== 'remove-folder') this.engines.storing(step);
      for (const path of pathsOf(step)) yield* this.jobs.clear(path);
    }
    const successors = new Map(after.map(({ definition }) => [definition.id, definition]));
    for (const table of before) {
      const { id } = table.definition;
      const successor = successors.get(id);
      if (!successor) yield* this.closeDoomed(table);
      // Closing is also what makes the rows of a staged table durable, in an engine without transactions.
      else if (successor !== table.definition || this.staged.has(id)) yield* this.tables.close(id);
    }
  }

  /** A table too damaged to close must still be droppable. */
  private *closeDoomed({ definition }: TableSchema): Task<void> {
    try {
      yield* this.tables.close(definition.id);
    } catch (error) {
      this.log.warn(`${definition.path} could not be closed before it was dropped: ${error}`);
    }
  }

  private placed(table: TableSchema): TableSchema {
    const { definition } = table;
    const isInPlace = definition.database === table.database && definition.name === table.name;
    return isInPlace ? table : { ...table, definition: { ...definition, ...this.placeFor(table, definition.id) } };
  }

  private placeFor({ database, name }: QualifiedName, id: number): Placement {
    const folder = this.stored.database(database)?.folder;
    if (folder === undefined) throw new Error(`The database '${database}' cannot hold tables`);
    return { database, name, path: this.files.tablePath(folder, name, id) };
  }
}

function dropJob({ engine, definition }: TableSchema): Job {
  return { id: definition.id, steps: [{ kind: 'drop', engine, definition }] };
}

function isTable(relation: Relation): relation is TableSchema {
  return relation.kind === 'table';
}

function isInformationSchema(database: string): boolean {
  return database.length === INFORMATION_SCHEMA.length && database.toLowerCase() === INFORMATION_SCHEMA;
}
