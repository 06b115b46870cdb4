/** The orders of GBK and GB 18030: by their bytes, or with the common Han characters after all else, in the order of pinyin. */

import type { Charset } from '../charsets/charset.ts';
import { PackedTable } from './packed-table.ts';
import { PINYIN } from './pinyin.generated.ts';
import { asciiUpperCase } from './simple.ts';
import { singleWeights, type Weights } from './weights.ts';

/** Above the weight of any code. */
const FIRST_PINYIN = 0x30_0000;

let pinyin: PackedTable | undefined;

/** Rises with the bytes of a character, and fits in 22 bits. A character that the set lacks counts as `?`. */
function rankOf(charset: Charset, codePoint: number): number {
  if (codePoint < 0x80) return codePoint;
  const [first, second, third = 0x81, fourth = 0x30] = charset.encode(String.fromCodePoint(codePoint));
  if (second === undefined) return first;
  const withinLead = second < 0x40 ? ((second - 0x30) * 126 + third - 0x81) * 10 + fourth - 0x30 : 12600 + second;
  return (first - 0x80) * 13000 + withinLead;
}

export function chineseBytes(charset: Charset): Weights {
  return singleWeights((codePoint) => rankOf(charset, codePoint));
}

export function chinesePinyin(charset: Charset): Weights {
  const found = new Int32Array(1);
  return singleWeights((codePoint) => {
    if (codePoint < 0x80) return asciiUpperCase(codePoint);
    pinyin ??= new PackedTable(PINYIN, Number.POSITIVE_INFINITY);
    return pinyin.lookUp(codePoint, found, 0) < 0 ? rankOf(charset, codePoint) : FIRST_PINYIN + found[0];
  });
}
