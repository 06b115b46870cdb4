/** BINLOG 'base64': how a tool that prints a binlog hands row events back to a server. */
import type { Task } from '@handlerton/core';
import { type LogEvent, nextEvent } from '../../binlog/format/event.ts';
import { checksumHolds, EventType, eventName, HEADER_BYTES, SIZE_AT, uint32At } from '../../binlog/format/header.ts';
import { actionOf } from '../../binlog/format/rows-event.ts';
import { damagedEvent, descriptionMissing, notBase64, notForBinlogStatement } from '../../errors/replication.ts';
import type { Completion } from '../../session/result.ts';
import type { ServerSession } from '../../session/server-session.ts';
import { DONE } from '../../statements/context.ts';
import { RowApplier } from '../apply/row-applier.ts';

const COMMENTARY: readonly number[] = [EventType.Rows_query, EventType.Annotate_rows];

/** Of the connections that have been given a description. */
const replays = new WeakMap<ServerSession, { readonly checksummed: boolean; readonly rows: RowApplier }>();

export function* applyBinlogStatement(base64: string, session: ServerSession): Task<Completion> {
  const events = eventsIn(decoded(base64), session);
  const next = (): LogEvent | undefined => events.next().value;
  try {
    for (let event = next(), isFirst = true; event; event = next(), isFirst = false) {
      // Each of the source's statements takes its own table locks.
      if (!isFirst) yield* session.transaction.endStatement(true);
      yield* (replays.get(session) as { rows: RowApplier }).rows.apply(event, next);
    }
  } catch (error) {
    throw error instanceof RangeError ? damagedEvent(error.message) : error;
  }
  return DONE;
}

/** The table maps and the rows. A description is taken note of on the way. */
function* eventsIn(bytes: Uint8Array, session: ServerSession): Generator<LogEvent, undefined> {
  for (let start = 0; start < bytes.length; ) {
    const size = uint32At(bytes, start + SIZE_AT);
    if (size < HEADER_BYTES || start + size > bytes.length) throw damagedEvent('it is cut short');
    const event = nextEvent(bytes.subarray(start, start + size), replays.get(session)?.checksummed ?? false);
    start += size;
    if (event.checksummed && !checksumHolds(event.bytes)) throw damagedEvent('its checksum is wrong');
    if (event.type === EventType.Format_desc)
      replays.set(session, { checksummed: event.checksummed, rows: new RowApplier(session) });
    else if (!replays.has(session)) throw descriptionMissing();
    else if (event.type === EventType.Table_map || actionOf(event)) yield event;
    else if (!COMMENTARY.includes(event.type)) throw notForBinlogStatement(eventName(event.type));
  }
  return undefined;
}

/** Each event is encoded by itself, so there may be padding in the middle. */
function decoded(base64: string): Uint8Array {
  try {
    const text = base64
      .replace(/\s+/g, '')
      .split(/(?<==)(?!=)/)
      .map(atob)
      .join('');
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    if (bytes.length > 0) return bytes;
  } catch {}
  throw notBase64();
}
