/** The forms of Unicode in which every character takes two bytes or more. All are big-endian. */

import type { Charset } from './charset.ts';
import { codedCharset } from './coded.ts';

const scalar = (value: number, limit: number): number =>
  value > limit || (value >= 0xd800 && value <= 0xdfff) ? -1 : value;

function fixedWidth(name: string, description: string, width: number, last: number): Charset {
  return codedCharset({
    name,
    description,
    minBytes: width,
    maxBytes: width,
    defaultCollation: `${name}_general_ci`,
    codeOf: (codePoint) => scalar(codePoint, last),
    codePointOf: (code) => scalar(code, last),
    widthOf: () => width,
    widthAt: () => width,
  });
}

export const UCS2: Charset = fixedWidth('ucs2', 'UCS-2 Unicode', 2, 0xffff);
export const UTF32: Charset = fixedWidth('utf32', 'UTF-32 Unicode', 4, 0x10_ffff);

export const UTF16: Charset = codedCharset({
  name: 'utf16',
  description: 'UTF-16 Unicode',
  minBytes: 2,
  maxBytes: 4,
  defaultCollation: 'utf16_general_ci',
  codeOf(codePoint) {
    if (codePoint <= 0xffff) return scalar(codePoint, 0xffff);
    const pair = String.fromCodePoint(codePoint);
    return pair.charCodeAt(0) * 0x1_0000 + pair.charCodeAt(1);
  },
  codePointOf: (code) =>
    scalar(code <= 0xffff ? code : (String.fromCharCode(code >>> 16, code).codePointAt(0) ?? 0), 0x10_ffff),
  widthOf: (code) => (code > 0xffff ? 4 : 2),
  widthAt: (bytes, offset) => ((bytes[offset] & 0xfc) === 0xd8 ? 4 : 2),
});
