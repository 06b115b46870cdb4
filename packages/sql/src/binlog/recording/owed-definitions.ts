/**
 * Keeps DDL and the binlog in step across a crash.
 *
 * DDL takes effect with one record of the catalog, and is logged afterwards. That record also stores its event, with
 * the binlog's end at the time. A start that finds such a note, and no such event after that position, logs the event.
 */
import { resultOf, type Task } from '@handlerton/core';
import { compareBytes } from '@handlerton/core/parts';
import { bytesOfHex, hexOf } from '../../accounts/adapters/crypto.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { NoteChanges } from '../../catalog/storage/notes.ts';
import type { GroupCommit } from '../commit/group-commit.ts';
import type { LogSeries } from '../files/log-series.ts';
import { incidentBody, singleEvent } from '../format/control-events.ts';
import { comparePositions, LogEvent, type LogPosition } from '../format/event.ts';
import { EventType } from '../format/header.ts';

const KEY_START = 'binlog ';

interface Owed extends LogPosition {
  readonly event: string;
  /** CREATE TABLE ... SELECT filled the table. Its rows are not kept. */
  readonly hasRows: boolean;
}

export function owedNote(id: number, event: Uint8Array | undefined, end: LogPosition, hasRows: boolean): NoteChanges {
  return event ? { [KEY_START + id]: JSON.stringify({ ...end, event: hexOf(event), hasRows } satisfies Owed) } : {};
}

export function settleNote(catalog: Catalog, id: number): void {
  catalog.removeNote(KEY_START + id, 'unsynced');
}

export function* logOwedDefinitions(catalog: Catalog, series: LogSeries, commits: GroupCommit): Task<void> {
  for (const [key, text] of [...catalog.notes.stored]) {
    if (!key.startsWith(KEY_START)) continue;
    const runs = missingEvents(JSON.parse(text), series);
    if (runs.length > 0)
      yield* resultOf(commits.submit({ caches: [{ runs: () => runs }], prepared: [], engines: [], irrevocable: true }));
    catalog.removeNote(key, 'synced');
  }
}

function missingEvents(owed: Owed, series: LogSeries): Uint8Array[] {
  if (!series.names.includes(owed.file)) return [];
  const event = new LogEvent(bytesOfHex(owed.event), true);
  const followers = series.names.slice(series.names.indexOf(owed.file)).flatMap((file) =>
    series.with(file, (events) => {
      const all = events.soundEvents();
      for (const each of all) {
        const isLater = comparePositions({ file, position: each.end }, owed) > 0;
        if (isLater && compareBytes(each.body().view(), event.body().view()) === 0) return [all.next().value];
      }
      return [];
    }),
  ) as (LogEvent | undefined)[];
  const lacksRows = owed.hasRows && (followers[0]?.type ?? EventType.Stop) === EventType.Stop;
  const incident = incidentBody('A crash kept the rows of CREATE TABLE ... SELECT from being logged');
  return [
    ...(followers.length === 0 ? [event.bytes] : []),
    ...(lacksRows ? [singleEvent(EventType.Incident, event, incident, 0)] : []),
  ];
}
