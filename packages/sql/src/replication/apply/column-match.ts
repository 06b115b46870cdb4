import type { DataType, Value } from '@handlerton/core';
import { type CellCodec, cellCodec } from '../../binlog/format/cells.ts';
import { bareTypeOf, type ColumnFormat, formatOf } from '../../binlog/format/columns.ts';
import { loggedColumns, type TableMap } from '../../binlog/format/table-map.ts';
import type { ColumnSchema, TableSchema } from '../../catalog/schema.ts';
import { columnDiffers } from '../../errors/replication.ts';
import { type Environment, storeConverter, typeText } from '../../expressions/index.ts';

/** MariaDB's JSON. */
const LONG_TEXT: DataType = { kind: 'text', form: 'large', length: 2 ** 32 - 1, collation: 'utf8mb4_bin' };

/**
 * How to read a source's rows as those of a table here. Columns go by their places, and must be of the same types.
 * Either table may have more columns at its end.
 */
export function cellsFor(map: TableMap, schema: TableSchema, environment: Environment): CellCodec[] {
  const columns = loggedColumns(schema);
  return map.formats.map((format, place) => {
    const [column, bare] = [columns[place] as ColumnSchema | undefined, bareTypeOf(format)];
    if (bare && (!column || sameFormat(format, column.type))) return cellCodec(format, column?.type ?? bare);
    if (column?.type.kind === 'json' && sameFormat(format, LONG_TEXT)) {
      const [text, store] = [cellCodec(format, LONG_TEXT), storeConverter(LONG_TEXT, column, environment)];
      return { ...text, read: (reader): Value => store(text.read(reader) as string) };
    }
    const there = bare ? typeText(bare) : `number ${format.code}`;
    throw columnDiffers(schema, column?.name ?? `${place + 1}`, there, column ? typeText(column.type) : 'none');
  });
}

function sameFormat({ code, sizes }: ColumnFormat, type: DataType): boolean {
  const own = formatOf(type);
  return own.code === code && own.sizes === sizes;
}
