/** In `Weights.ascii`, a character that has no weight. */
export const IGNORED = -1;

/** No character has more weights than this. */
export const MOST_WEIGHTS = 32;

/** What characters weigh at one level of a collation. Text is ordered by the weights of its characters, in turn. */
export interface Weights {
  /** The one weight of each ASCII character, or `IGNORED`. It is there without any large table being unpacked. */
  readonly ascii: Int32Array;
  /** Puts a character's weights at `offset`, and returns where they end. */
  weigh(codePoint: number, into: Int32Array, offset: number): number;
}

/** Weights that give every character exactly one. */
export function singleWeights(weightOf: (codePoint: number) => number): Weights {
  return {
    ascii: new Int32Array(0x80).map((_, codePoint) => weightOf(codePoint)),
    weigh(codePoint, into, offset) {
      into[offset] = weightOf(codePoint);
      return offset + 1;
    },
  };
}
