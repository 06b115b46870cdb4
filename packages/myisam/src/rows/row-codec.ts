/**
 * The image of a row:
 *
 *     NULL bitmap | the columns of fixed size | the strings
 *
 * Each group is in the table's order, and a NULL of fixed size is zeros. A string is its length, seven bits to a byte and
 * lowest first, and then its bytes. In the fixed format each string is padded to its greatest size, so that every column
 * has a fixed offset.
 */
import type { Row, TableDefinition, Value } from '@handlerton/core';
import { type ByteWriter, type ColumnCodec, columnCodec, maxBytesOf } from '@handlerton/core/parts';

/** The most that the length of a string in a fixed row takes. */
const PADDED_LENGTH_BYTES = 3;
const MORE = 0x80;

interface Field {
  readonly column: number;
  readonly codec: ColumnCodec;
  readonly nullByte: number;
  /** Zero if the column cannot be NULL. */
  readonly nullMask: number;
  /** Zero for a string. */
  readonly fixedBytes: number;
  /** Where it starts, or -1 if straight after the field before. */
  readonly offset: number;
}

/** Reads some columns of the image at `start`, into an array that it reuses. */
export type RowDecoder = (bytes: Uint8Array, start: number) => Row;

export class RowCodec {
  readonly format: 'Fixed' | 'Dynamic';
  /** The size of the part with fixed offsets, which in the fixed format is all of a row. */
  readonly fixedBytes: number;
  readonly #fields: Field[] = [];
  readonly #wanted = new WeakMap<readonly number[], readonly Field[]>();

  constructor(definition: TableDefinition) {
    this.format = formatOf(definition);
    const columns = definition.columns.map(({ type, nullable }, column) => {
      const codec = columnCodec('form' in type ? { ...type, form: 'varying' } : type);
      return { type, nullable, column, codec, fixedBytes: codec.fixedBytes ?? 0 };
    });
    columns.sort((a, b) => Number(!a.fixedBytes) - Number(!b.fixedBytes));
    let offset = Math.ceil(columns.filter(({ nullable }) => nullable).length / 8);
    let bit = 0;
    for (const { type, nullable, column, codec, fixedBytes } of columns) {
      const floats = this.format === 'Dynamic' && this.#fields.at(-1)?.fixedBytes === 0;
      const nullMask = nullable ? 1 << (bit % 8) : 0;
      const nullByte = nullable ? bit++ >> 3 : 0;
      this.#fields.push({ column, codec, nullByte, nullMask, fixedBytes, offset: floats ? -1 : offset });
      offset += fixedBytes || (this.format === 'Fixed' ? PADDED_LENGTH_BYTES + maxBytesOf(type) : 0);
    }
    this.fixedBytes = offset;
  }

  /** Appends a row's image. */
  write(row: Row, writer: ByteWriter): void {
    const start = writer.length;
    writer.reserve(this.fixedBytes + PADDED_LENGTH_BYTES * 4);
    writer.bytes.fill(0, start, start + this.fixedBytes);
    for (const { column, codec, nullByte, nullMask, fixedBytes, offset } of this.#fields) {
      const value = row[column];
      if (value === null) writer.bytes[start + nullByte] |= nullMask;
      if (offset >= 0) writer.length = start + offset;
      const size = fixedBytes || (value === null ? 0 : codec.size(value));
      if (!fixedBytes) writer.varint(size);
      writer.reserve(size);
      if (value !== null) codec.write(value, writer.bytes, writer.length);
      writer.length += size;
    }
    writer.length = Math.max(writer.length, start + this.fixedBytes);
  }

  decoder(columns: readonly number[]): RowDecoder {
    const fields = this.#fieldsFor(columns);
    const row = new Array<Value>(this.#fields.length).fill(null);
    return (bytes, start) => {
      let at = start;
      for (let i = 0; i < fields.length; i++) {
        const field = fields[i];
        let length = field.fixedBytes;
        if (field.offset >= 0) at = start + field.offset;
        if (length === 0) {
          for (let unit = 1, byte = MORE; byte >= MORE; unit *= MORE) {
            byte = bytes[at++];
            length += (byte & (MORE - 1)) * unit;
          }
        }
        if (field.column >= 0) {
          row[field.column] =
            bytes[start + field.nullByte] & field.nullMask ? null : field.codec.read(bytes, at, length);
        }
        at += length;
      }
      return row;
    };
  }

  /** The wanted fields, and with a negative column, those that must be passed over to find them. */
  #fieldsFor(columns: readonly number[]): readonly Field[] {
    const known = this.#wanted.get(columns);
    if (known) return known;
    const fields: Field[] = [];
    for (const field of this.#fields.toReversed()) {
      if (columns.includes(field.column)) fields.unshift(field);
      else if (fields.length > 0 && fields[0].offset < 0) fields.unshift({ ...field, column: -1 });
    }
    this.#wanted.set(columns, fields);
    return fields;
  }
}

function formatOf({ columns, options }: TableDefinition): 'Fixed' | 'Dynamic' {
  const forms = columns.map(({ type }) =>
    'form' in type ? type.form : columnCodec(type).fixedBytes ? 'fixed' : 'large',
  );
  const asked = options.row_format?.toUpperCase();
  if (asked === 'DYNAMIC' || forms.includes('large')) return 'Dynamic';
  return asked !== 'FIXED' && forms.includes('varying') ? 'Dynamic' : 'Fixed';
}
