/**
 * Matching of LIKE patterns, one character at a time, by each character's weight in a collation.
 *
 * The `%` signs cut a pattern into pieces of fixed length. The first must match at the start and the last at the end.
 * Each of the others is best taken at its earliest place, so no choice is ever undone. A piece is searched for with
 * the shift-and method, which reads each character once: bit i of its state says that the last i + 1 characters
 * match the start of the piece.
 */
import { widthAt } from './code-points.ts';

export type Weigher = (codePoint: number) => number;

/** The weight that stands for `_`. */
const ANY = -1;
/** The state of a search is kept in one 32-bit integer. The rest of a longer piece is compared where that much matches. */
const STATE_BITS = 31;
const ASCII = 128;

/** The code points of each piece. */
function piecesOf(pattern: string, escapeCharacter: string): number[][] {
  const pieces: number[][] = [[]];
  const characters = Array.from(pattern);
  for (let i = 0; i < characters.length; i++) {
    const escaped = characters[i] === escapeCharacter && characters[i] !== '%' && i + 1 < characters.length;
    const character = characters[escaped ? ++i : i];
    if (character === '%' && !escaped) pieces.push([]);
    else pieces[pieces.length - 1].push(character === '_' && !escaped ? ANY : (character.codePointAt(0) ?? 0));
  }
  return pieces;
}

/** The text that every match starts with, and whether that is the whole pattern. */
export function likePrefix(pattern: string, escapeCharacter: string): { prefix: string; exact: boolean } {
  const [first, ...others] = piecesOf(pattern, escapeCharacter);
  const wildcard = first.indexOf(ANY);
  const literal = wildcard < 0 ? first : first.slice(0, wildcard);
  const prefix = literal.map((codePoint) => String.fromCodePoint(codePoint)).join('');
  return { prefix, exact: wildcard < 0 && others.length === 0 };
}

/** A run of characters to be found in texts. */
export class Piece {
  private readonly weights: readonly number[];
  /** For each ASCII character, the places in the piece that it matches. Zero until that is first asked. */
  private readonly asciiPlaces = new Int32Array(ASCII);

  constructor(
    codePoints: readonly number[],
    private readonly weigh: Weigher,
  ) {
    this.weights = codePoints.map((codePoint) => (codePoint === ANY ? ANY : weigh(codePoint)));
  }

  /** Where the piece ends if it is at `start`, and otherwise -1. */
  endAt(text: string, start: number, skipped = 0): number {
    const { weights, weigh, asciiPlaces } = this;
    if (start + weights.length - skipped > text.length) return -1;
    let index = start;
    for (let i = skipped; i < weights.length; i++) {
      const unit = index < text.length ? text.charCodeAt(index) : ASCII;
      if (unit < ASCII && i < STATE_BITS) {
        if ((((asciiPlaces[unit] || this.learn(unit)) >> i) & 1) === 0) return -1;
        index++;
        continue;
      }
      const codePoint = text.codePointAt(index);
      if (codePoint === undefined || (weights[i] !== ANY && weights[i] !== weigh(codePoint))) return -1;
      index += codePoint > 0xffff ? 2 : 1;
    }
    return index;
  }

  /** Where its first occurrence from `start` on ends, or -1. */
  endOfFirst(text: string, start: number): number {
    const tracked = Math.min(this.weights.length, STATE_BITS);
    if (tracked === 0) return start;
    const goal = 1 << (tracked - 1);
    const { asciiPlaces } = this;
    const { length } = text;
    for (let index = start, state = 0; index < length; ) {
      const unit = text.charCodeAt(index++);
      if (unit < ASCII) state = ((state << 1) | 1) & (asciiPlaces[unit] || this.learn(unit));
      else {
        state = ((state << 1) | 1) & this.placesOf(text.codePointAt(index - 1) ?? 0);
        index += widthAt(text, index - 1) - 1;
      }
      if ((state & goal) === 0) continue;
      const end = this.endAt(text, index, tracked);
      if (end >= 0) return end;
    }
    return -1;
  }

  /** Where the piece would have to start to end with the text. Negative if the text is too short. */
  startOfLast(text: string): number {
    let index = text.length;
    for (let i = 0; i < this.weights.length; i++) index -= index > 1 ? widthAt(text, index - 2) : 1;
    return index;
  }

  private learn(character: number): number {
    // The top bit is never the goal, and marks the entry as known.
    this.asciiPlaces[character] = this.placesOf(character) | (1 << STATE_BITS);
    return this.asciiPlaces[character];
  }

  private placesOf(codePoint: number): number {
    const weight = this.weigh(codePoint);
    let places = 0;
    for (let i = Math.min(this.weights.length, STATE_BITS) - 1; i >= 0; i--) {
      places = (places << 1) | (this.weights[i] === ANY || this.weights[i] === weight ? 1 : 0);
    }
    return places;
  }
}

export function compileLike(pattern: string, escapeCharacter: string, weigh: Weigher): (text: string) => boolean {
  const [first, ...middle] = piecesOf(pattern, escapeCharacter).map((codePoints) => new Piece(codePoints, weigh));
  const last = middle.pop();
  if (!last) return (text) => first.endAt(text, 0) === text.length;
  return (text) => {
    let index = first.endAt(text, 0);
    for (let i = 0; i < middle.length && index >= 0; i++) index = middle[i].endOfFirst(text, index);
    if (index < 0) return false;
    const start = last.startOfLast(text);
    return start >= index && last.endAt(text, start) >= 0;
  };
}
