import { compareBytes } from '@handlerton/core/internal';
import { textFormatter } from '../expressions/index.ts';
import { isEncrypted } from './files/encrypted-log.ts';
import { EventFile, type ReadableFile } from './files/event-file.ts';
import { eventName, MAGIC } from './format/header.ts';
import type { Image } from './format/rows-event.ts';
import { summaryOf } from './format/summary.ts';
import { literalText } from './literal-text.ts';
import { type Column, RowDecoder } from './row-decoder.ts';

const LONGEST_VALUE = 200;

/** One line for each event, and one for each row. Undefined if the file is no binlog or relay log. */
export function inspectLog(file: ReadableFile, name: string): Iterable<string> | undefined {
  if (isEncrypted(file)) throw new Error(`'${name}' is an encrypted log. Use SHOW BINLOG EVENTS on its server`);
  const start = new Uint8Array(MAGIC.length);
  file.read(start, 0);
  return compareBytes(start, MAGIC) === 0 ? linesOf(new EventFile(name, file), file.size()) : undefined;
}

function* linesOf(events: EventFile, size: number): Generator<string> {
  const decoder = new RowDecoder();
  const line = (position: unknown, time: string, server: unknown, type: string, info: string): string =>
    `${`${position}`.padStart(10)}  ${time.padEnd(19)}  ${`${server}`.padStart(6)}  ${type.padEnd(11)}  ${info}`.trimEnd();
  yield line('position', 'time (UTC)', 'server', 'event', '');
  for (let event = events.next(size); event; event = events.next(size)) {
    const time = new Date(event.seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
    yield line(
      events.position - event.bytes.length,
      time,
      event.serverId,
      eventName(event.type),
      printable(summaryOf(event)),
    );
    for (const { columns, before, after } of decoder.changesIn(event)) {
      if (before) yield line('', '', '', '', `- ${imageText(before, columns)}`);
      if (after) yield line('', '', '', '', `+ ${imageText(after, columns)}`);
    }
  }
}

function imageText(image: Image, columns: readonly Column[]): string {
  const cells = columns.flatMap(({ name, type }, place) => {
    const value = image[place];
    if (value === undefined) return [];
    const isText =
      value !== null &&
      ['text', 'json', 'enum', 'set'].includes(type.kind) &&
      !('members' in type && type.members.length === 0);
    const text = isText
      ? JSON.stringify(textFormatter(type)(value))
      : 'members' in type
        ? String(value)
        : literalText({ type, value });
    return `${name}=${text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text}`;
  });
  return printable(cells.join(', '));
}

/** A statement or a value must not break its line, or steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => (/\s/.test(character) ? ' ' : '\ufffd'));
}
