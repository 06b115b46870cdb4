/**
 * A way of writing text as bytes. One whose `minBytes` is 1 writes ASCII as itself, and starts no other character with
 * such a byte.
 *
 * @example
 * findCharset('latin1')?.encode('5 €'); // 35 20 80
 */
export interface Charset {
  readonly name: string;
  readonly description: string;
  /** The most bytes that a character takes. */
  readonly maxBytes: number;
  readonly minBytes: number;
  readonly defaultCollation: string;
  /** A character that the set lacks becomes a question mark. */
  encode(text: string): Uint8Array;
  /** The length of `encode(text)`. */
  byteLength(text: string): number;
  /** Encodes into a target that has room, and returns where the text ends. */
  write(text: string, target: Uint8Array, offset: number): number;
  decode(bytes: Uint8Array, start: number, end: number): string;
  /** Whether the set has every character of the text. */
  holds(text: string): boolean;
  /** Where the first sequence that is no character begins, or -1. */
  invalidAt(bytes: Uint8Array): number;
  /** The character at `offset` in valid text. */
  codePointAt(bytes: Uint8Array, offset: number): number;
  /** How many bytes the character at `offset` in valid text takes. */
  widthAt(bytes: Uint8Array, offset: number): number;
}

export function encodeWith(charset: Charset, text: string): Uint8Array {
  const bytes = new Uint8Array(charset.byteLength(text));
  charset.write(text, bytes, 0);
  return bytes;
}
