/** A table is full at as many rows as MySQL would fit in `max_heap_table_size`, where every row has its greatest length. */
import type { DataType, IndexDefinition, Session, TableDefinition, VariableDefinition } from '@handlerton/core';
import { type HeapLimit, keyPartBytes, maxBytesOf } from '@handlerton/core/parts';

const DEFAULT_BYTES = 16 * 2 ** 20;
const POINTER_BYTES = 8;
/** A length and a pointer, as toward the limit on the size of a row. */
const LARGE_VALUE_BYTES = 4 + POINTER_BYTES;
const HASH_ENTRY_BYTES = 2 * POINTER_BYTES;
const TREE_ENTRY_BYTES = 4 * POINTER_BYTES;

export const MAX_HEAP_TABLE_SIZE: VariableDefinition = {
  name: 'max_heap_table_size',
  description:
    'The most bytes that a MEMORY table may hold. A table keeps the value that it was created or altered under.',
  scope: 'both',
  type: 'integer',
  default: DEFAULT_BYTES,
  min: 16_384,
  max: 2n ** 64n - 1024n,
};

export function withLimit(definition: TableDefinition, session: Session): TableDefinition {
  const limit = String(session.variable(MAX_HEAP_TABLE_SIZE.name));
  return { ...definition, options: { ...definition.options, memory_max_bytes: limit } };
}

export function limitOf(definition: TableDefinition): HeapLimit {
  const { columns, indexes, options } = definition;
  const nullBytes = Math.ceil(columns.filter(({ nullable }) => nullable).length / 8);
  const valueBytes = columns.reduce((sum, { type }) => sum + slotBytes(type), nullBytes);
  // One more byte marks the slot as used.
  const rowBytes = POINTER_BYTES * Math.ceil((Math.max(valueBytes, POINTER_BYTES) + 1) / POINTER_BYTES);
  const totalBytes = indexes.reduce((sum, index) => sum + entryBytes(definition, index), rowBytes);
  const fitting = Math.max(1, Math.floor(Number(options.memory_max_bytes ?? DEFAULT_BYTES) / totalBytes));
  return { table: definition.name, rows: Math.min(fitting, Number(options.max_rows) || fitting), rowBytes };
}

function slotBytes(type: DataType): number {
  const bytes = maxBytesOf(type);
  if (type.kind === 'json' || type.kind === 'geometry' || ('form' in type && type.form === 'large'))
    return LARGE_VALUE_BYTES;
  if (!('form' in type) || type.form === 'fixed') return bytes;
  return bytes + (bytes < 256 ? 1 : 2);
}

function entryBytes({ columns }: TableDefinition, { algorithm, parts }: IndexDefinition): number {
  if (algorithm !== 'btree') return HASH_ENTRY_BYTES;
  return parts.reduce((sum, { column, prefix }) => sum + keyPartBytes(columns[column].type, prefix), TREE_ENTRY_BYTES);
}
