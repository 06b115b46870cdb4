/** Values in row events. Decimals, floats, BIT and the clock types are as InnoDB stores them, and the rest are not. */
import type { DataType, Integer, Value } from '@handlerton/core';
import { type Charset, collationNamed, dateOf, dayOf, monthOf, yearOf } from '@handlerton/core/internal';
import { columnCodec } from '@handlerton/core/parts';
import { bareTypeOf, type ColumnFormat } from './columns.ts';
import type { EventReader, EventWriter } from './fields.ts';

/** Never for NULL. */
export interface CellCodec {
  write(value: never, writer: EventWriter): unknown;
  read(reader: EventReader): Value;
}

/** @param type Supplies what the format leaves out. The format alone decides how many bytes a value takes. */
export function cellCodec(format: ColumnFormat, type: DataType): CellCodec {
  const bare = bareTypeOf(format) as DataType;
  switch (bare.kind) {
    case 'integer':
      return integerCell(bare.bytes, type.kind === 'integer' && type.unsigned === true);
    case 'enum':
    case 'set':
      return integerCell(format.sizes >> 8, true);
    case 'date':
      return DATE_CELL;
    case 'json':
    case 'geometry':
      return bytesCell(format.sizes, 0);
    case 'binary': {
      const lengthBytes = bare.form === 'large' ? format.sizes : bare.length > 0xff ? 2 : 1;
      if (type.kind === 'text') return textCell(lengthBytes, collationNamed(type.collation).charset);
      return bytesCell(lengthBytes, type.kind === 'binary' && type.form === 'fixed' ? type.length : 0);
    }
    default:
      return storedCell(bare);
  }
}

function integerCell(size: number, unsigned: boolean): CellCodec {
  return {
    write: (value: Integer, writer) => writer.int(value, size),
    read: (reader) => reader.integer(size, unsigned),
  };
}

const DATE_CELL: CellCodec = {
  write: (date: number, writer) => writer.int((yearOf(date) << 9) | (monthOf(date) << 5) | dayOf(date), 3),
  read(reader) {
    const packed = reader.uint(3);
    return dateOf(packed >> 9, (packed >> 5) & 15, packed & 31);
  },
};

/** @param paddedTo A source leaves out the zeros at the end of a BINARY. */
function bytesCell(lengthBytes: number, paddedTo: number): CellCodec {
  return {
    write: (value: Uint8Array, writer) => writer.int(value.length, lengthBytes).raw(value),
    read(reader) {
      const stored = reader.view(reader.uint(lengthBytes));
      const value = new Uint8Array(Math.max(stored.length, paddedTo));
      value.set(stored);
      return value;
    },
  };
}

/** Beyond this many characters, text is measured rather than given room for the worst case. */
const MEASURED_TEXT = 4096;

function textCell(lengthBytes: number, charset: Charset): CellCodec {
  return {
    write(value: string, writer) {
      const room = value.length < MEASURED_TEXT ? value.length * charset.maxBytes : charset.byteLength(value);
      writer.reserve(lengthBytes + room);
      const start = writer.length + lengthBytes;
      const end = charset.write(value, writer.bytes, start);
      writer.int(end - start, lengthBytes).length = end;
    },
    read: (reader) => charset.decode(reader.bytes, reader.skip(reader.uint(lengthBytes)), reader.offset),
  };
}

function storedCell(type: DataType): CellCodec {
  const codec = columnCodec(type);
  const size = codec.fixedBytes as number;
  return {
    write(value, writer) {
      writer.reserve(size);
      writer.length = codec.write(value, writer.bytes, writer.length);
    },
    read: (reader) => codec.read(reader.bytes, reader.skip(size), size),
  };
}
