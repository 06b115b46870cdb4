/** Between text and bytes. */
import type { Charset } from '@handlerton/core/internal';
import { collationNamed } from '@handlerton/core/internal';
import { bytesOfDigits } from '../../parser/expressions/literals.ts';
import { indexAfter } from './code-points.ts';

const BINARY = collationNamed('binary').charset;

/** A string with one character for each byte, so that binary strings can share the code written for text. */
export function byteString(bytes: Uint8Array): string {
  return BINARY.decode(bytes, 0, bytes.length);
}

export function bytesOfByteString(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** In upper case. */
export function hexOf(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < digits.length; i++) {
    const nibble = (bytes[i >> 1] >> (i & 1 ? 0 : 4)) & 15;
    digits[i] = nibble + (nibble < 10 ? 0x30 : 0x37);
  }
  return byteString(digits);
}

/** An odd number of digits gets a zero in front. */
export function bytesOfHex(text: string): Uint8Array | undefined {
  return /[^\da-f]/i.test(text) ? undefined : bytesOfDigits(text, 'hex');
}

/** Cut, or padded with zero bytes. */
export function resized(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length === length) return bytes;
  const result = new Uint8Array(length);
  result.set(bytes.length > length ? bytes.subarray(0, length) : bytes);
  return result;
}

/** With zeros in front, as MySQL adds them where a character set has no single bytes. */
export function inWholeUnits(bytes: Uint8Array, { minBytes }: Charset): Uint8Array {
  if (bytes.length % minBytes === 0) return bytes;
  const result = new Uint8Array(Math.ceil(bytes.length / minBytes) * minBytes);
  result.set(bytes, result.length - bytes.length);
  return result;
}

export function decodeAll(bytes: Uint8Array, charset: Charset): string {
  return charset.decode(bytes, 0, bytes.length);
}

/** With a question mark for each character that the character set lacks. */
export function narrowed(text: string, charset: Charset): string {
  return charset.holds(text) ? text : Array.from(text, (each) => (charset.holds(each) ? each : '?')).join('');
}

/** The longest start of a text, in whole characters, that takes at most `limit` bytes. */
export function fitBytes(text: string, limit: number, charset: Charset): string {
  if (text.length * charset.maxBytes <= limit || charset.byteLength(text) <= limit) return text;
  let [fits, tooMany] = [0, Math.min(text.length, limit + 1)];
  while (tooMany - fits > 1) {
    const middle = Math.floor((fits + tooMany) / 2);
    if (charset.byteLength(text.slice(0, indexAfter(text, middle))) <= limit) fits = middle;
    else tooMany = middle;
  }
  return text.slice(0, indexAfter(text, fits));
}
