/**
 * What one connection has to say to the binlog.
 *
 * Changes that can be undone wait in one cache until their transaction commits. Changes to tables without
 * transactions wait in another only until their statement ends, however it ends, and take their place in the log
 * before the statement gives up its table locks. So the log has both kinds in the order that others could see them.
 */

import type { Transaction, TwoPhaseEngine, TwoPhaseTransaction } from '@handlerton/core';
import { type Awaitable, type Row, resultOf, runTask, type Task } from '@handlerton/core';
import { cacheFull, logStopped } from '../../errors/binlog.ts';
import type { TypedValue } from '../../expressions/expression.ts';
import type { DataChangeStatement, Statement } from '../../parser/syntax/index.ts';
import type { ChangeLog } from '../../session/change-log.ts';
import type { Completion } from '../../session/result.ts';
import type { ServerSession } from '../../session/server-session.ts';
import type { OpenTable } from '../../session/table-use.ts';
import { isTwoPhase, type Participant } from '../../transactions/participant.ts';
import { EventCache } from '../commit/event-cache.ts';
import type { Events, GroupCommit } from '../commit/group-commit.ts';
import type { LogSeries } from '../files/log-series.ts';
import type { Origin } from '../format/fields.ts';
import { RowsFlag } from '../format/rows-event.ts';
import { Definition } from './definition.ts';
import { owedNote, settleNote } from './owed-definitions.ts';
import { StatementText } from './statement-text.ts';
import { TransactionRecorder } from './transaction-recorder.ts';

/** The binlog, as its connections see it. */
interface Destination {
  readonly commits: GroupCommit;
  readonly series: LogSeries;
  readonly cacheCounts: { Binlog_cache_use: number; Binlog_cache_disk_use: number };
  newXid(): number;
}

export class SessionLog implements ChangeLog {
  sourceServerId: number | undefined;
  readonly #transactional: TransactionRecorder;
  readonly #immediate: TransactionRecorder;
  /** Where the running statement's events begin among the transactional ones. */
  #statementStart = 0;
  /** Of the running statement, once it has a row. */
  #rowOrigin: Origin | undefined;
  /** The running statement, if it is to be logged as text. */
  #text: StatementText | undefined;
  /** DDL is running. The rows of CREATE TABLE ... SELECT wait to be logged after it. */
  #defining = false;

  constructor(
    private readonly session: ServerSession,
    private readonly binlog: Destination,
  ) {
    const recorder = (name: string): TransactionRecorder =>
      new TransactionRecorder(new EventCache(session.shared, `${name}-${session.id}`), session.id);
    this.#transactional = recorder('transaction');
    this.#immediate = recorder('statement');
  }

  get hasChanges(): boolean {
    return this.#transactional.cache.size > 0 && !this.#defining;
  }

  beginChange(statement: DataChangeStatement, sql: string, parameters: readonly TypedValue[]): void {
    if (!this.#enabled) return;
    this.#requireWorkingLog();
    const format = this.session.variable('binlog_format');
    if (format !== 'ROW') this.#text = StatementText.of(statement, sql, parameters, this.session, format === 'MIXED');
  }

  row({ schema, context }: OpenTable, before: Row | undefined, after: Row | undefined, unchecked: boolean): void {
    const undoable = context.transaction !== undefined;
    // Text could not repeat a statement that fails half way, so rows that cannot be undone are always kept at hand.
    if ((this.#text && undoable) || !this.#enabled) return;
    if (schema.definition.temporary || (context as Participant).engine.traits?.external) return;
    const recorder = undoable || this.#defining ? this.#transactional : this.#immediate;
    const skipsKeys = unchecked || !this.session.variable('foreign_key_checks');
    this.#rowOrigin ??= this.#origin();
    recorder.row(this.#rowOrigin, schema, before, after, skipsKeys ? RowsFlag.noForeignKeyChecks : 0);
    const most = this.session.shared.globals.get('max_binlog_cache_size') as number;
    if (recorder.cache.size > most) throw cacheFull(most);
  }

  endStatement(succeeded: boolean): Awaitable<void> {
    const text = this.#text;
    if (!text && !this.#rowOrigin) return undefined;
    this.#text = this.#rowOrigin = undefined;
    if (text && succeeded) {
      this.#immediate.rollbackTo(0);
      const [recorder, origin] = [text.transactional ? this.#transactional : this.#immediate, this.#origin()];
      text.write(recorder.writer(origin), origin);
      if (text.transactional) recorder.cache.spillIfFull();
    }
    if (!succeeded) this.#transactional.rollbackTo(this.#statementStart);
    this.#statementStart = this.#transactional.endRows();
    if (this.#immediate.cache.size === 0) return undefined;
    this.#immediate.commit(this.#origin());
    return runTask(this.#writeIrrevocable([], this.#immediate));
  }

  savepoint(): number {
    return this.#transactional.endRows();
  }

  rollbackTo(savepoint: number): void {
    this.#transactional.rollbackTo(savepoint);
    this.#statementStart = Math.min(this.#statementStart, savepoint);
  }

  rollback(): Awaitable<void> {
    return runTask(this.#rollBack());
  }

  *commit(participants: Participant[]): Task<void> {
    const { binlog } = this;
    const { cache } = this.#transactional;
    this.#requireWorkingLog();
    const engines: TwoPhaseEngine[] = [];
    const prepared: Transaction[] = [];
    let xid: number | undefined;
    let irrevocable = false;
    for (const { engine, transaction } of participants) {
      if (!isTwoPhase(engine)) continue;
      xid ??= binlog.newXid();
      const preparing = (transaction as TwoPhaseTransaction).prepare(xid);
      if (preparing) yield preparing;
      engines.push(engine);
      prepared.push(transaction as Transaction);
    }
    for (const participant of participants) {
      if (isTwoPhase(participant.engine)) continue;
      yield* resultOf(participant.leave()?.commit());
      irrevocable ||= !participant.engine.traits?.external;
    }
    while (participants.length > 0) participants.pop()?.leave();
    this.#transactional.commit(this.#origin(), xid);
    binlog.cacheCounts.Binlog_cache_use++;
    if (cache.hasSpilled) binlog.cacheCounts.Binlog_cache_disk_use++;
    try {
      yield* resultOf(binlog.commits.submit({ caches: [cache], prepared, engines, irrevocable }));
    } finally {
      this.rollbackTo(0);
      for (const refused of prepared) yield* resultOf(refused.rollback());
    }
  }

  *define(statement: Statement, sql: string, run: Task<Completion>): Task<Completion> {
    const { session, binlog } = this;
    const definition = this.#enabled ? Definition.of(statement, sql, session) : undefined;
    if (!definition) return yield* run;
    this.#requireWorkingLog();
    const origin = this.#origin();
    const rows = this.#transactional;
    this.#defining = true;
    try {
      const completion = yield* session.catalog.notes.during(run, (change) => {
        const event = definition.event(origin, change);
        return owedNote(session.id, event, binlog.series.end, rows.cache.size > 0 ? definition.created : undefined);
      });
      const event = definition.event(origin);
      if (rows.cache.size > 0) rows.commit(origin);
      if (event) yield* this.#writeIrrevocable([{ runs: () => [event] }], rows);
      settleNote(session.catalog, session.id);
      return completion;
    } finally {
      this.#defining = false;
      this.rollbackTo(0);
    }
  }

  get #enabled(): boolean {
    return this.session.variable('sql_log_bin') === true;
  }

  #origin(): Origin {
    const { session } = this;
    const serverId = this.sourceServerId ?? (session.shared.globals.get('server_id') as number);
    return { serverId, seconds: Math.floor(session.startedAt / 1e6) };
  }

  #requireWorkingLog(): void {
    const { failure } = this.binlog.commits;
    if (failure) throw logStopped(failure, false);
  }

  *#rollBack(): Task<void> {
    try {
      yield* resultOf(this.endStatement(false));
    } catch (error) {
      this.session.shared.log.error(`A change to a table without transactions is not in the binlog: ${error}`);
    }
    this.rollbackTo(0);
  }

  *#writeIrrevocable(first: readonly Events[], recorder: TransactionRecorder): Task<void> {
    try {
      const caches = [...first, recorder.cache];
      yield* resultOf(this.binlog.commits.submit({ caches, prepared: [], engines: [], irrevocable: true }));
    } finally {
      recorder.rollbackTo(0);
    }
  }
}
