/** Gives the applier's connection the settings and the inputs that a statement had on the source. */
import { notSupported } from '@handlerton/core';
import { type Collation, findCollationById } from '@handlerton/core/internal';
import { UTF8 } from '@handlerton/core/parts';
import type { LogEvent } from '../../binlog/format/event.ts';
import { EventFlag, EventType } from '../../binlog/format/header.ts';
import { readId, readSeeds, readUserVariable } from '../../binlog/format/input-events.ts';
import { Option, type Query } from '../../binlog/format/query-event.ts';
import { withCurrentUser } from '../../binlog/recording/splicing.ts';
import { decodeStatement } from '../../protocol/statement-text.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { sqlModeOfBits } from '../../variables/sql-mode.ts';

/** False if the event is no input of a statement. */
export function takeInput(event: LogEvent, { variables, userVariables }: ServerSession): boolean {
  if (event.type === EventType.Intvar) {
    const { name, value } = readId(event);
    variables.assign(name, value);
  } else if (event.type === EventType.RAND) {
    for (const [i, seed] of readSeeds(event).entries()) variables.assign(`rand_seed${i + 1}`, seed);
  } else if (event.type === EventType['User var']) {
    const { name, type, value } = readUserVariable(event);
    userVariables.set(name.toLowerCase(), { type, value });
  } else return false;
  return true;
}

/** Returns the statement's text. */
export function enterQuery(event: LogEvent, query: Query, session: ServerSession): string {
  const { variables } = session;
  const {
    options = 0,
    sqlMode,
    autoIncrement = [1, 1],
    collations,
    timeZone,
    invoker,
    microseconds = 0,
  } = query.settings;
  const [client, connection, server] = collations?.map(collationWithId) ?? [];
  if (query.settings.locale) throw notSupported('a logged statement whose lc_time_names is not en_US');
  variables.assign('timestamp', event.seconds + microseconds / 1e6);
  variables.assign('pseudo_thread_id', query.threadId);
  variables.assign('foreign_key_checks', !(options & Option.noForeignKeyChecks));
  variables.assign('explicit_defaults_for_timestamp', !query.settings.implicitTimestamps);
  variables.assign('auto_increment_increment', autoIncrement[0]);
  variables.assign('auto_increment_offset', autoIncrement[1]);
  if (sqlMode !== undefined) variables.assign('sql_mode', sqlModeOfBits(BigInt(sqlMode)));
  if (timeZone)
    variables.assign('time_zone', session.shared.globals.named('time_zone').normalize?.(timeZone, null) ?? timeZone);
  if (client) {
    variables.assign('character_set_client', client.charset.name);
    variables.assign('collation_connection', connection.name);
    variables.assign('collation_server', server.name);
  }
  session.database = event.flags & EventFlag.suppressUse ? undefined : query.database || undefined;
  const sql = decodeStatement(query.text, 0, query.text.length, client?.charset ?? UTF8);
  const namesAccounts =
    invoker?.user && /^\s*(grant|revoke|(create|alter|drop|rename)\s+user|set\s+password)\b/i.test(sql);
  return namesAccounts ? withCurrentUser(sql, invoker, session.parserOptions) : sql;
}

function collationWithId(id: number): Collation {
  const collation = findCollationById(id);
  if (!collation) throw notSupported(`the collation with id ${id}`);
  return collation;
}
