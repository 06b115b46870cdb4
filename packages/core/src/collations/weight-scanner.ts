import type { Charset } from './charsets/charset.ts';
import { MOST_WEIGHTS, type Weights } from './weights/weights.ts';

/** What a scanner gives after the last weight. It is less than any weight. */
export const END = -1;

const NO_BYTES = new Uint8Array(0);

/** Gives the weights of a text one by one, from a string or from encoded bytes. It is made to be used again and again. */
export class WeightScanner {
  readonly #pending = new Int32Array(MOST_WEIGHTS);
  #pendingAt = 0;
  #pendingEnd = 0;
  #text = '';
  #bytes: Uint8Array = NO_BYTES;
  #at = 0;
  #end = 0;

  constructor(
    private readonly weights: Weights,
    private readonly charset: Charset,
  ) {}

  overText(text: string, start: number): this {
    return this.#restart(text, NO_BYTES, start, text.length);
  }

  overBytes(bytes: Uint8Array, start: number, end: number): this {
    return this.#restart('', bytes, start, end);
  }

  next(): number {
    while (this.#pendingAt === this.#pendingEnd) {
      if (this.#at >= this.#end) return END;
      this.#pendingAt = 0;
      this.#pendingEnd = this.weights.weigh(this.#nextCodePoint(), this.#pending, 0);
    }
    return this.#pending[this.#pendingAt++];
  }

  #restart(text: string, bytes: Uint8Array, start: number, end: number): this {
    this.#text = text;
    this.#bytes = bytes;
    this.#at = start;
    this.#end = end;
    this.#pendingAt = this.#pendingEnd = 0;
    return this;
  }

  #nextCodePoint(): number {
    const at = this.#at;
    if (this.#bytes !== NO_BYTES) {
      this.#at += this.charset.widthAt(this.#bytes, at);
      return this.charset.codePointAt(this.#bytes, at);
    }
    const codePoint = this.#text.codePointAt(at) ?? 0;
    this.#at += codePoint > 0xffff ? 2 : 1;
    return codePoint;
  }
}
