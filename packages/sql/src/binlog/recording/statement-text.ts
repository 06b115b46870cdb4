import type { Integer } from '@handlerton/core';
import { needsRowFormat, unsafeStatement } from '../../errors/binlog.ts';
import type { TypedValue } from '../../expressions/expression.ts';
import type { DataChangeStatement } from '../../parser/syntax/index.ts';
import type { ServerSession } from '../../session/server-session.ts';
import type { EventWriter, Origin } from '../format/fields.ts';
import { writeId, writeSeeds, writeUserVariable } from '../format/input-events.ts';
import { writeQuery } from '../format/query-event.ts';
import { orderHazard, plainTablesOf, type Survey, surveyOf } from './safety.ts';
import { queryOf } from './session-query.ts';
import { bare, withValues } from './splicing.ts';

/** An INSERT, UPDATE or DELETE that is to be logged as text, with what it takes from its connection. */
export class StatementText {
  readonly #lastInsertId: Integer | undefined;
  readonly #seeds: readonly number[] | undefined;
  readonly #variables: readonly [string, TypedValue | undefined][];

  /** Called before it runs. Undefined if it has to be logged as rows. */
  static of(
    statement: DataChangeStatement,
    sql: string,
    parameters: readonly TypedValue[],
    session: ServerSession,
    mixed: boolean,
  ): StatementText | undefined {
    const survey = surveyOf(statement);
    const tables = plainTablesOf(survey, session);
    if (!tables?.length || session.variable('lc_time_names') !== 'en_US') return undefined;
    const kinds = new Set(tables.map((table) => 'begin' in session.catalog.engineOf(table)));
    // The two kinds reach the log at different times, so no one place in it would suit the text.
    if (kinds.size > 1) return undefined;
    const { isolation } = session.transaction;
    const leavesGaps = kinds.has(true) && isolation.startsWith('READ');
    const hazard = survey.hazard ?? orderHazard(statement, tables);
    if (mixed && (leavesGaps || hazard || readsNewerCollation(survey, session))) return undefined;
    if (leavesGaps) throw needsRowFormat(isolation);
    if (hazard) session.diagnostics.note(unsafeStatement(hazard));
    return new StatementText(
      withValues(bare(sql), parameters, session.parserOptions),
      kinds.has(true),
      survey,
      session,
    );
  }

  private constructor(
    private readonly sql: string,
    readonly transactional: boolean,
    { functions, userVariables }: Survey,
    private readonly session: ServerSession,
  ) {
    const { random, lastInsertId } = session;
    this.#lastInsertId = functions.has('last_insert_id') ? lastInsertId : undefined;
    this.#seeds = functions.has('rand') ? [random.first, random.second] : undefined;
    this.#variables = Array.from(userVariables, (name) => [name, session.userVariables.get(name)]);
    session.firstReservedId = undefined;
  }

  write(writer: EventWriter, origin: Origin): void {
    const { firstReservedId } = this.session;
    if (this.#lastInsertId !== undefined) writeId(writer, origin, 'last_insert_id', this.#lastInsertId);
    if (firstReservedId !== undefined) writeId(writer, origin, 'insert_id', firstReservedId);
    if (this.#seeds) writeSeeds(writer, origin, this.#seeds);
    for (const [name, held] of this.#variables) writeUserVariable(writer, origin, name, held);
    writeQuery(writer, origin, queryOf(this.sql, this.session));
  }
}

/** mariadb-binlog cannot print a user variable in one of MySQL 8.0's own collations. */
function readsNewerCollation(survey: Survey, { userVariables }: ServerSession): boolean {
  return [...survey.userVariables].some((name) => {
    const type = userVariables.get(name)?.type;
    return type?.kind === 'text' && type.collation.includes('_0900_');
  });
}
