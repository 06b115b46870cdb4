/** A row's position is its key, packed. In a table with no key it is the whole row, and which of its twins it is. */
import type { Row, RowPosition, Value } from '@handlerton/core';
import { ByteReader, ByteWriter, readRow, writeRow } from '@handlerton/core/parts';

export function packed(values: Row): Uint8Array {
  const writer = new ByteWriter();
  writeRow(writer, values);
  return writer.toBytes();
}

export function unpacked(position: RowPosition): Value[] {
  return readRow(new ByteReader(position as Uint8Array));
}

/** Numbers the rows of one range that are alike, since the server takes equal positions for one row. */
export class Twins {
  readonly #seen = new Map<string, number>();

  positionOf(row: Row): Uint8Array {
    const bytes = Buffer.from(packed(row)).toString('latin1');
    const ordinal = this.#seen.get(bytes) ?? 0;
    this.#seen.set(bytes, ordinal + 1);
    return packed([...row, ordinal]);
  }
}
