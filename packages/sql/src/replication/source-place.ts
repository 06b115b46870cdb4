import { readRotation } from '../binlog/format/control-events.ts';
import type { LogEvent, LogPosition } from '../binlog/format/event.ts';
import { EventType } from '../binlog/format/header.ts';

/** Where in the source's binlog a stream is after one more of its events. */
export function placeAfter(event: LogEvent, before: LogPosition): LogPosition {
  if (event.type === EventType.Rotate) return readRotation(event);
  return event.end === 0 ? before : { file: before.file, position: event.end };
}

export function samePlace(a: LogPosition, b: LogPosition): boolean {
  return a.file === b.file && a.position === b.position;
}
