/**
 * A key is its parts, one after another. The top bit of a part's first byte says whether it has a value.
 *
 *     NULL           0x00
 *     fixed size     0x80, the value
 *     varying size   0x8000 + its length (2 bytes), the value
 */
import { readUint16, writeUint16 } from '../bytes/big-endian.ts';
import type { ByteWriter } from '../bytes/byte-writer.ts';
import type { KeyPart, TableDefinition } from '../contract/definition.ts';
import type { Key } from '../contract/engine.ts';
import type { Value } from '../values/value.ts';
import type { ColumnCodec } from './columns/codec.ts';
import { columnCodec } from './columns/column-codec.ts';

const NULL = 0;
const PRESENT = 0x80;
const PRESENT_LENGTH = PRESENT << 8;

interface Field {
  readonly codec: ColumnCodec;
  /** Zero if the size varies. */
  readonly fixedBytes: number;
  readonly sign: number;
}

/**
 * Writes the keys of one index as bytes, and orders and reads them where they lie. The form is the same in every release.
 *
 * @example
 * const codec = new KeyCodec(definition, definition.indexes[0].parts);
 * codec.write(['Ada', 1815], writer);
 * codec.compare(page, offset, writer.bytes, 0, 2);
 */
export class KeyCodec {
  readonly #fields: readonly Field[];

  constructor(table: TableDefinition, parts: readonly KeyPart[]) {
    this.#fields = parts.map(({ column, descending }) => {
      const { type } = table.columns[column];
      const codec = columnCodec('form' in type ? { ...type, form: 'varying' } : type);
      return { codec, fixedBytes: codec.fixedBytes ?? 0, sign: descending ? -1 : 1 };
    });
  }

  /** Appends a key, which may be only the leading parts. */
  write(key: Key, writer: ByteWriter): void {
    for (let part = 0; part < key.length; part++) {
      const value = key[part];
      writer.uint8(value === null ? NULL : PRESENT);
      if (value === null) continue;
      const { codec, fixedBytes } = this.#fields[part];
      const size = fixedBytes || codec.size(value);
      writer.reserve(1 + size);
      if (!fixedBytes) writeUint16(writer.bytes, writer.length++ - 1, PRESENT_LENGTH + size);
      writer.length = codec.write(value, writer.bytes, writer.length);
    }
  }

  /** Orders two keys on their first `parts` parts, as the index does. */
  compare(a: Uint8Array, aOffset: number, b: Uint8Array, bOffset: number, parts: number): number {
    let aAt = aOffset;
    let bAt = bOffset;
    for (let part = 0; part < parts; part++) {
      const { codec, fixedBytes, sign } = this.#fields[part];
      if (a[aAt] === NULL || b[bAt] === NULL) {
        const order = a[aAt++] - b[bAt++];
        if (order !== 0) return order * sign;
        continue;
      }
      const aLength = fixedBytes || readUint16(a, aAt++) - PRESENT_LENGTH;
      const bLength = fixedBytes || readUint16(b, bAt++) - PRESENT_LENGTH;
      const order = codec.compare(a, ++aAt, aLength, b, ++bAt, bLength);
      if (order !== 0) return order * sign;
      aAt += aLength;
      bAt += bLength;
    }
    return 0;
  }

  /**
   * Reads a whole key into `target`.
   *
   * @param places Where each part goes. A part whose place is negative is passed over.
   */
  read(source: Uint8Array, offset: number, target: Value[], places: readonly number[]): void {
    let at = offset;
    for (let part = 0; part < places.length; part++) {
      const { codec, fixedBytes } = this.#fields[part];
      const isNull = source[at] === NULL;
      const length = isNull ? 0 : fixedBytes || readUint16(source, at++) - PRESENT_LENGTH;
      if (places[part] >= 0) target[places[part]] = isNull ? null : codec.read(source, at + 1, length);
      at += 1 + length;
    }
  }
}
