/**
 * Weights as a string of bytes that sorts as they do.
 *
 * A weight that an ASCII character has is one byte, its rank. All the weights between two such share a rank, which is
 * followed by the weight itself. No rank is zero, so a zero can part the levels of a key.
 *
 * With PAD SPACE, a text goes on with spaces for ever, and so sorts after one that goes on with a tab. The space
 * therefore has three ranks. The middle one ends every key, and stands for the endless spaces. A space within the text
 * takes the lower or the higher, as the next other weight is below or above that of a space.
 */
import { decodeLatin1 } from '../bytes/adapters/text-bytes.ts';
import { ByteWriter } from '../bytes/byte-writer.ts';
import { END, type WeightScanner } from './weight-scanner.ts';
import { IGNORED } from './weights/weights.ts';

const SPACE = 0x20;
/** The rank of weights that need three bytes, and not two. */
const WIDE = 0xff;
const MOST_BYTES_FOR_WEIGHT = 4;
/** A longer text gets a writer of its own, so that the shared one stays small. */
const LONGEST_IN_SHARED = 1024;

const sharedWriter = new ByteWriter();

export class SortKeys {
  /** By weight. The last stands for all the higher weights too. */
  readonly #ranks: Uint8Array;
  readonly #isShared = new Uint8Array(0x100);
  /** By ASCII character, or zero if it is ignored. */
  readonly #asciiRanks: Uint8Array;
  /** The middle rank of the space. */
  readonly #space: number;

  constructor(
    ascii: Int32Array,
    private readonly scanner: WeightScanner,
    private readonly padSpace: boolean,
  ) {
    this.#ranks = new Uint8Array(Math.max(...ascii) + 2);
    let rank = 1;
    let unranked = 0;
    for (const weight of ascii.toSorted()) {
      if (weight < unranked) continue;
      if (weight > unranked) this.#share(rank++, unranked, weight);
      const margin = weight === ascii[SPACE] ? 1 : 0;
      this.#ranks[weight] = rank + margin;
      rank += 1 + 2 * margin;
      unranked = weight + 1;
    }
    this.#share(rank, unranked, unranked + 1);
    this.#isShared[WIDE] = 1;
    this.#asciiRanks = new Uint8Array(0x80).map((_, code) => (ascii[code] === IGNORED ? 0 : this.#ranks[ascii[code]]));
    this.#space = this.#asciiRanks[SPACE];
  }

  #share(rank: number, fromWeight: number, toWeight: number): void {
    this.#ranks.fill(rank, fromWeight, toWeight);
    this.#isShared[rank] = 1;
  }

  of(text: string): string {
    const key = text.length > LONGEST_IN_SHARED ? new ByteWriter() : sharedWriter;
    key.length = 0;
    key.reserve(text.length);
    const rest = this.#addAscii(text, key);
    if (rest < text.length || this.padSpace) this.#addRest(text, rest, key);
    return decodeLatin1(key.bytes, 0, key.length);
  }

  /** Stops at the first character that needs more care than one look-up, and returns its place. */
  #addAscii(text: string, key: ByteWriter): number {
    const { bytes } = key;
    const ranks = this.#asciiRanks;
    const space = this.#space;
    const least = this.padSpace ? space : 1;
    const innerSpace = this.padSpace ? space + 1 : space;
    let at = 0;
    for (; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit > 0x7f || ranks[unit] < least) break;
      bytes[at] = ranks[unit] === space ? innerSpace : ranks[unit];
    }
    // The rank of the last spaces depends on what follows them.
    if (this.padSpace) while (at > 0 && bytes[at - 1] === innerSpace) at--;
    key.length = at;
    return at;
  }

  #addRest(text: string, start: number, key: ByteWriter): void {
    const scanner = this.scanner.overText(text, start);
    let spaces = 0;
    for (let weight = scanner.next(); weight !== END; weight = scanner.next()) {
      const rank = weight > 0xffff ? WIDE : this.#ranks[Math.min(weight, this.#ranks.length - 1)];
      if (this.padSpace && rank === this.#space) {
        spaces++;
        continue;
      }
      key.reserve(spaces + MOST_BYTES_FOR_WEIGHT);
      const { bytes } = key;
      for (; spaces > 0; spaces--) bytes[key.length++] = this.#space + Math.sign(rank - this.#space);
      bytes[key.length++] = rank;
      if (!this.#isShared[rank]) continue;
      if (rank === WIDE) bytes[key.length++] = weight >> 16;
      bytes[key.length++] = weight >> 8;
      bytes[key.length++] = weight;
    }
    if (this.padSpace) key.uint8(this.#space);
  }
}
