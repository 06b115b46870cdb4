import { type Awaitable, type Row, resultOf, type Task, type Value } from '@handlerton/core';
import type { QueryNode } from '../parser/syntax/index.ts';
import { repeatableUses } from '../pipeline/compilation.ts';
import { type CachedResult, isCurrent } from '../session/query-cache.ts';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import type { TableUse } from '../session/table-use.ts';
import { isShared } from '../session/tables/table-needs.ts';
import { DONE, type StatementRequest } from '../statements/context.ts';
import { dispatch, type Surroundings } from '../statements/dispatcher.ts';
import { tableKey } from '../transactions/metadata/lock-key.ts';
import type { MetadataLock } from '../transactions/metadata/metadata-locks.ts';

/** Rough sizes in memory. */
const [ENTRY_BYTES, ROW_BYTES, VALUE_BYTES, OBJECT_BYTES] = [512, 32, 8, 48];
/** The session variables that cannot change a result. Connections share results if they agree on all the others. */
const INDIFFERENT = /^(query_cache_type|autocommit|transaction_.*|session_track_.*|\w+_timeout|last_insert_id)$/;

/**
 * A connection's use of the query cache. Only a query that is a transaction of its own takes part: within a longer one
 * it has to see its own snapshot, which may be older than the cache, or newer.
 */
export class CachedQueries {
  #assignments = -1;
  #settings = '';

  constructor(private readonly surroundings: Surroundings) {}

  *run(request: StatementRequest, query: QueryNode): Task<Completion> {
    const { session, sink } = this.surroundings;
    const { queryCache, metadataLocks } = session.shared;
    if (!this.#takesPart(query)) {
      queryCache.counters.Qcache_not_cached++;
      return yield* dispatch(request, this.surroundings);
    }
    const key = this.#keyOf(request);
    const known = queryCache.find(key);
    if (known && (yield* this.#replay(known))) return DONE;

    const readAt = metadataLocks.writes;
    const recorder = new Recorder(sink, queryCache.limit, ENTRY_BYTES + key.length);
    const completion = yield* dispatch(request, { session, pipeline: this.surroundings.pipeline, sink: recorder });
    const { described: columns, rows, uses = [], bytes } = recorder;
    const locks = uses.map(({ relation }) => metadataLocks.find(tableKey(relation)) as MetadataLock);
    const result = rows && { columns, rows, foundRows: session.foundRows, uses, locks, readAt, bytes };
    const isKept = result && this.#areCacheable(uses) && isCurrent(result) && session.diagnostics.warningCount === 0;
    if (isKept) queryCache.add(key, result);
    else queryCache.counters.Qcache_not_cached++;
    return completion;
  }

  #takesPart({ body }: QueryNode): boolean {
    const { session } = this.surroundings;
    const options = firstOptions(body);
    const isWanted = session.variables.queryCacheType === 'ON' || options.includes('sql_cache');
    const isOn = session.shared.queryCache.size > 0;
    return isOn && isWanted && !options.includes('sql_no_cache') && session.transaction.singleStatement;
  }

  /** An engine that is not exact may read a file or a service that changes behind the server's back. */
  #areCacheable(uses: readonly TableUse[]): boolean {
    const { catalog } = this.surroundings.session;
    const isCacheable = ({ relation }: TableUse): boolean => {
      if (!isShared(relation)) return false;
      const traits = relation.kind === 'table' ? catalog.engineOf(relation).traits : { exact: true };
      return traits?.exact === true && !traits.external;
    };
    return uses.length > 0 && uses.every(isCacheable);
  }

  /** It takes the locks that the query would, so it waits and is refused where that would be. */
  *#replay(result: CachedResult): Task<boolean> {
    const { session, sink } = this.surroundings;
    if (result.uses.some(({ relation }) => session.temporaryTables.get(relation))) return false;
    yield* resultOf(session.tables.lock(result.uses));
    if (!isCurrent(result)) return false;
    session.shared.queryCache.counters.Qcache_hits++;
    sink.columns(result.columns);
    for (const row of result.rows) {
      const ready = sink.row(row);
      if (ready) yield ready;
    }
    session.foundRows = result.foundRows;
    return true;
  }

  #keyOf({ sql, parameters }: StatementRequest): string {
    const { variables, shared, database, rights } = this.surroundings.session;
    if (variables.assignments !== this.#assignments) {
      const names = [...shared.globals.sessionValues().keys()].filter((name) => !INDIFFERENT.test(name));
      const changed = names.filter((name) => variables.get(name) !== shared.globals.named(name).default);
      this.#settings = JSON.stringify(changed.map((name) => [name, String(variables.get(name))]));
      this.#assignments = variables.assignments;
    }
    const versions = [shared.accounts.version, shared.globals.version];
    const facts = JSON.stringify([database, rights.account, rights.unlimited, versions, parameters], withBigints);
    return this.#settings + facts + sql;
  }
}

function firstOptions(body: QueryNode['body']): readonly string[] {
  if (body.kind === 'select') return body.options;
  return body.kind === 'values' ? [] : firstOptions(body.kind === 'query' ? body.body : body.inputs[0]);
}

function withBigints(_: string, value: unknown): unknown {
  return typeof value === 'bigint' ? `${value}n` : value;
}

/** Passes a result on, and keeps a copy as long as that may be cached. */
class Recorder implements ResultSink {
  described: readonly ResultColumn[] = [];
  uses: readonly TableUse[] | undefined;
  rows: Row[] | undefined;

  constructor(
    private readonly target: ResultSink,
    private readonly limit: number,
    public bytes: number,
  ) {}

  columns(columns: readonly ResultColumn[]): void {
    this.described = columns;
    this.uses = repeatableUses.get(columns);
    if (this.uses && this.bytes <= this.limit) this.rows = [];
    this.target.columns(columns);
  }

  row(row: Row): Awaitable<void> {
    if (this.rows) {
      this.bytes += row.reduce<number>((sum, value) => sum + VALUE_BYTES + sizeOf(value), ROW_BYTES);
      if (this.bytes > this.limit) this.rows = undefined;
      else this.rows.push(row.map((value) => (value instanceof Uint8Array ? new Uint8Array(value) : value)));
    }
    return this.target.row(row);
  }

  end(completion: Completion, more: boolean): void {
    this.target.end(completion, more);
  }
}

function sizeOf(value: Value): number {
  if (typeof value === 'string') return value.length;
  if (value === null || typeof value === 'number') return 0;
  return OBJECT_BYTES + (value instanceof Uint8Array ? value.length : 0);
}
