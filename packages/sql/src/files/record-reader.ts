/**
 * Cuts a file into records and fields, for LOAD DATA.
 *
 * A record is taken whole or not at all. One that runs past what has arrived is read again from its start, but only
 * when twice as much has arrived, so that a long record still takes linear time.
 */
import type { Charset } from '@handlerton/core/internal';
import { ByteQueue } from './byte-queue.ts';
import { type FileFormat, hidesMarks, NO_BYTE } from './format.ts';

/** Null is NULL. */
export type Field = Uint8Array | null;

const [CARRIAGE_RETURN, LETTER_N] = [0x0d, 0x4e];
const NULL_WORD = Uint8Array.from('NULL', (letter) => letter.charCodeAt(0));
const UNESCAPED: ReadonlyMap<number, number> = new Map(
  Object.entries({ 0: 0, b: 0x08, n: 0x0a, r: 0x0d, t: 0x09, Z: 0x1a }).map(([letter, byte]) => [
    letter.charCodeAt(0),
    byte,
  ]),
);

export class RecordReader {
  /** No more will be pushed. */
  ended = false;
  /** The file ended within an enclosure. */
  unclosed = false;
  /** The whole file was read as one line, although it has carriage returns. */
  hasOnlyReturns = false;
  readonly #queue = new ByteQueue();
  readonly #passesCharacters: boolean;
  /** How much must have arrived before another try. */
  #wanted = 1;
  /** The place in the queue's bytes, within a try. */
  #at = 0;
  /** The last field was the last of its line. */
  #lineEnded = false;
  /** A carriage return before the line's end belongs to it. Undefined until the first line has settled that. */
  #returns: boolean | undefined;

  /** @param findsReturns Lines may end in CRLF, if the first does. */
  constructor(
    private readonly format: FileFormat,
    private readonly charset: Charset,
    findsReturns: boolean,
  ) {
    this.#passesCharacters = hidesMarks(charset);
    this.#returns = findsReturns ? undefined : false;
  }

  push(chunk: Uint8Array): void {
    this.#queue.push(chunk);
  }

  /** The next record, or undefined if that takes more input. A line that is only skipped needs no `lineStart`. */
  next(skipped: boolean): Field[] | undefined {
    const queue = this.#queue;
    if (queue.length < (this.ended ? 1 : this.#wanted)) return undefined;
    this.#at = queue.start;
    const fields = skipped || this.#passLineStart() ? this.#fields() : undefined;
    this.#wanted = fields ? 1 : 2 * queue.length;
    if (fields) queue.start = this.#at;
    return fields;
  }

  #passLineStart(): boolean {
    const { lineStart } = this.format;
    if (lineStart.length === 0) return true;
    while (this.#at < this.#queue.end && !this.#isAt(lineStart, this.#at)) this.#at++;
    this.#at += lineStart.length;
    return this.#at <= this.#queue.end;
  }

  #fields(): Field[] | undefined {
    const fields: Field[] = [];
    do {
      const field = this.#field();
      if (field === undefined) return undefined;
      fields.push(field);
    } while (!this.#lineEnded);
    return fields;
  }

  #field(): Field | undefined {
    const { bytes, end } = this.#queue;
    const { enclosure, fieldEnd, lineEnd } = this.format;
    const isEnclosed = this.#at < end && bytes[this.#at] === enclosure;
    const start = this.#at + (isEnclosed ? 1 : 0);
    let isPlain = true;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (at + 1 < end && this.#startsPair(byte, bytes[at + 1], isEnclosed)) {
        isPlain = false;
        at++;
      } else if (isEnclosed) {
        if (byte === enclosure && this.#passEnd(at + 1)) return this.#value(start, at, true, isPlain);
      } else if ((byte === fieldEnd[0] || byte === lineEnd[0] || byte === CARRIAGE_RETURN) && this.#passEnd(at)) {
        return this.#value(start, at, false, isPlain);
      }
      if (byte >= 0x80 && this.#passesCharacters) at += this.charset.widthAt(bytes, at) - 1;
    }
    if (!this.#passEnd(end)) return undefined;
    this.unclosed = isEnclosed;
    return this.#value(start, end, isEnclosed, isPlain);
  }

  /** An escape and what it escapes, or a doubled enclosure. An escape that is the enclosure too escapes only itself. */
  #startsPair(byte: number, next: number, isEnclosed: boolean): boolean {
    const { enclosure, escape: escapeMark } = this.format;
    if (byte === enclosure) return next === enclosure && (isEnclosed || byte === escapeMark);
    return byte === escapeMark;
  }

  /** Passes the end of a field, if one is here. */
  #passEnd(at: number): boolean {
    const { bytes, start, end } = this.#queue;
    const { fieldEnd, lineEnd } = this.format;
    if (!this.ended && at + Math.max(fieldEnd.length, lineEnd.length + 1) > end) return false;
    const hasReturn = this.#returns !== false && bytes[at] === CARRIAGE_RETURN && this.#isAt(lineEnd, at + 1);
    this.#lineEnded = at === end || hasReturn || this.#isAt(lineEnd, at);
    if (this.#lineEnded) {
      if (this.#returns === undefined && at === end)
        this.hasOnlyReturns = bytes.subarray(start, end).includes(CARRIAGE_RETURN);
      this.#returns ??= hasReturn;
      this.#at = Math.min(end, at + lineEnd.length + (hasReturn ? 1 : 0));
      return true;
    }
    if (!this.#isAt(fieldEnd, at)) return false;
    this.#at = at + fieldEnd.length;
    return true;
  }

  #value(start: number, end: number, isEnclosed: boolean, isPlain: boolean): Field {
    const { enclosure, escape: escapeMark } = this.format;
    const written = this.#queue.bytes.subarray(start, end);
    const mayBeWord = !isEnclosed && enclosure !== NO_BYTE && written.length === NULL_WORD.length;
    if (mayBeWord && this.#isAt(NULL_WORD, start)) return null;
    if (isPlain) return written;
    if (written.length === 2 && written[0] === escapeMark && written[1] === LETTER_N) return null;
    return this.#unescaped(written, isEnclosed);
  }

  #unescaped(written: Uint8Array, isEnclosed: boolean): Uint8Array {
    const value = new Uint8Array(written.length);
    let length = 0;
    for (let at = 0; at < written.length; ) {
      if (at + 1 < written.length && this.#startsPair(written[at], written[at + 1], isEnclosed)) {
        value[length++] = UNESCAPED.get(written[at + 1]) ?? written[at + 1];
        at += 2;
      } else {
        const width = this.#passesCharacters ? this.charset.widthAt(written, at) : 1;
        for (const stop = Math.min(at + width, written.length); at < stop; ) value[length++] = written[at++];
      }
    }
    return value.subarray(0, length);
  }

  #isAt(mark: Uint8Array, at: number): boolean {
    const { bytes, end } = this.#queue;
    for (let i = 0; i < mark.length; i++) if (at + i >= end || bytes[at + i] !== mark[i]) return false;
    return true;
  }
}
