import { decodeLatin1, isAscii } from '../../bytes/adapters/text-bytes.ts';
import { type Charset, encodeWith } from './charset.ts';

const QUESTION_MARK = 0x3f;
const BEYOND_ASCII = /[\x80-\uffff]/;
const HIGH_BYTES = /[\x80-\xff]/g;
const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

/** The bytes 80 to 9F of Windows-1252. In MySQL, the five that it leaves out stand for control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The characters from `first` to U+00FF. */
function latin1From(first: number): string {
  return String.fromCharCode(...Array.from({ length: 0x100 - first }, (_, i) => first + i));
}

/** @param upperHalf The characters of the bytes from 80 on. */
function singleByte(name: string, description: string, defaultCollation: string, upperHalf: string): Charset {
  const characterOf = (byte: number): string => upperHalf[byte - 0x80] ?? '?';
  const byteOf = (codePoint: number): number => {
    if (codePoint < 0x80 || upperHalf.charCodeAt(codePoint - 0x80) === codePoint) return codePoint;
    const place = upperHalf.indexOf(String.fromCodePoint(codePoint));
    return place < 0 ? -1 : 0x80 + place;
  };
  const charset: Charset = {
    name,
    description,
    maxBytes: 1,
    minBytes: 1,
    defaultCollation,
    encode: (text) => encodeWith(charset, text),
    byteLength: (text) => text.length - (text.match(SURROGATE_PAIRS)?.length ?? 0),
    write(text, target, offset) {
      let end = offset;
      for (let i = 0; i < text.length; i++) {
        const codePoint = text.codePointAt(i) ?? 0;
        if (codePoint > 0xffff) i++;
        const byte = byteOf(codePoint);
        target[end++] = byte < 0 ? QUESTION_MARK : byte;
      }
      return end;
    },
    decode(bytes, start, end) {
      const text = decodeLatin1(bytes, start, end);
      return isAscii(bytes, start, end) ? text : text.replace(HIGH_BYTES, (byte) => characterOf(byte.charCodeAt(0)));
    },
    holds(text) {
      if (!BEYOND_ASCII.test(text)) return true;
      for (let i = 0; i < text.length; i++) if (byteOf(text.charCodeAt(i)) < 0) return false;
      return true;
    },
    invalidAt: (bytes) => bytes.findIndex((byte) => byte >= 0x80 + upperHalf.length),
    codePointAt: (bytes, offset) => (bytes[offset] < 0x80 ? bytes[offset] : characterOf(bytes[offset]).charCodeAt(0)),
    widthAt: () => 1,
  };
  return charset;
}

export const ASCII: Charset = singleByte('ascii', 'US ASCII', 'ascii_general_ci', '');

export const LATIN1: Charset = singleByte(
  'latin1',
  'cp1252 West European',
  'latin1_swedish_ci',
  WINDOWS_1252 + latin1From(0xa0),
);

/** As text, each byte is the character with the same number, so that any bytes come back as they were. */
export const BINARY: Charset = {
  ...singleByte('binary', 'Binary pseudo charset', 'binary', latin1From(0x80)),
  decode: decodeLatin1,
};
