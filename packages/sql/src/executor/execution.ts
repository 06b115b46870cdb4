import type {
  Awaitable,
  CountedTable,
  Cursor,
  IndexCursor,
  IndexedTable,
  IndexRequest,
  PositionedTable,
  ReadRequest,
  Rectangle,
  Row,
  RowPosition,
  RowTest,
  SpatialTable,
  Value,
} from '@handlerton/core';
import { runTask } from '@handlerton/core';
import type { OptimizerTrace } from '../optimizer/trace.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { OpenTable } from '../session/table-use.ts';
import { Workspace } from './spill/workspace.ts';
import { filteredCursor } from './structures/filtered-cursor.ts';
import { TextSearches } from './structures/text-searches.ts';

/** One run of a program: its parameters, its open tables, and the cursors that have to be closed when it ends. */
export class Execution {
  readonly counters: ServerSession['counters'];
  /** Set under SQL_CALC_FOUND_ROWS. */
  rowsBeforeLimit: number | undefined;
  /** Present while `optimizer_trace` is on. */
  trace: OptimizerTrace | undefined;
  readonly #cursors: Cursor[] = [];
  #workspace: Workspace | undefined;
  #searches: TextSearches | undefined;

  constructor(
    readonly session: ServerSession,
    readonly parameters: readonly Value[],
    private readonly tables: readonly (OpenTable | undefined)[],
  ) {
    this.counters = session.counters;
  }

  get workspace(): Workspace {
    this.#workspace ??= new Workspace(this.session);
    return this.#workspace;
  }

  get searches(): TextSearches {
    this.#searches ??= new TextSearches((use) => this.table(use));
    return this.#searches;
  }

  table(use: number): OpenTable {
    return this.tables[use] as OpenTable;
  }

  /** Starts a scan, in place of the one that the same loop made before. */
  scan(use: number, request: ReadRequest, previous?: Cursor): Cursor {
    if (previous) this.release(previous);
    const { table, context } = this.table(use);
    return this.#tracked(table.scan(request, context));
  }

  indexCursor(use: number, request: IndexRequest, test?: RowTest): IndexCursor {
    const { table, context } = this.table(use);
    const cursor = (table as IndexedTable).indexCursor(request, context);
    return this.#tracked(test ? filteredCursor(cursor, test) : cursor);
  }

  windowCursor(use: number, request: IndexRequest, window: Rectangle, previous?: Cursor): Cursor {
    if (previous) this.release(previous);
    const { table, context } = this.table(use);
    return this.#tracked((table as SpatialTable).windowCursor(request, window, context));
  }

  fetch(use: number, position: RowPosition, request: ReadRequest): Awaitable<Row | undefined> {
    const { table, context } = this.table(use);
    return (table as PositionedTable).fetch(position, request, context);
  }

  rowCount(use: number): Awaitable<number> {
    const { table, context } = this.table(use);
    return (table as CountedTable).rowCount(context);
  }

  /** Closes a cursor before the end of the execution. */
  release(cursor: Cursor): void {
    this.#cursors.splice(this.#cursors.lastIndexOf(cursor), 1);
    cursor.close?.();
  }

  close(): Awaitable<void> {
    for (const cursor of this.#cursors) cursor.close?.();
    return this.#workspace && runTask(this.#workspace.close());
  }

  #tracked<C extends Cursor>(cursor: C): C {
    this.#cursors.push(cursor);
    return cursor;
  }
}
