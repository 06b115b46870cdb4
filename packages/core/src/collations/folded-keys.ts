/**
 * Hash keys for a collation that, within printable ASCII, ignores case and nothing else. The key of such text is the text
 * in lower case, which the runtime makes several times faster than a loop over weights. In any other text, each weight is
 * spelled as the ASCII character that has it, or else as two characters beyond Latin-1.
 */
import { END, type WeightScanner } from './weight-scanner.ts';
import { IGNORED } from './weights/weights.ts';

const [SPACE, TILDE] = [0x20, 0x7e];
const UNPRINTABLE = /[^ -~]/;
const [FIRST_ESCAPE, LOW_BITS] = [0x100, 12];

export class FoldedKeys {
  private constructor(
    private readonly spellings: ReadonlyMap<number, string>,
    private readonly scanner: WeightScanner,
    private readonly padSpace: boolean,
  ) {}

  /** Undefined if the weights of ASCII are not of that kind. */
  static for(ascii: Int32Array, scanner: WeightScanner, padSpace: boolean): FoldedKeys | undefined {
    const spellings = new Map<number, string>();
    for (let code = SPACE; code <= TILDE; code++) {
      const [weight, lower] = [ascii[code], String.fromCharCode(code).toLowerCase()];
      if (weight === IGNORED || weight !== ascii[lower.charCodeAt(0)] || (spellings.get(weight) ?? lower) !== lower)
        return undefined;
      spellings.set(weight, lower);
    }
    return new FoldedKeys(spellings, scanner, padSpace);
  }

  of(text: string): string {
    const key = UNPRINTABLE.test(text) ? this.#spelled(text) : text.toLowerCase();
    let end = key.length;
    if (this.padSpace) while (end > 0 && key.charCodeAt(end - 1) === SPACE) end--;
    return end === key.length ? key : key.slice(0, end);
  }

  #spelled(text: string): string {
    const scanner = this.scanner.overText(text, 0);
    let key = '';
    for (let weight = scanner.next(); weight !== END; weight = scanner.next()) {
      key +=
        this.spellings.get(weight) ??
        String.fromCharCode(FIRST_ESCAPE + (weight >>> LOW_BITS), FIRST_ESCAPE + (weight & (2 ** LOW_BITS - 1)));
    }
    return key;
  }
}
