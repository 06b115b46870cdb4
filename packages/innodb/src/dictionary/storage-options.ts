import type { TableDefinition } from '@handlerton/core';
import type { SpaceFormat } from '../tablespace/tablespace.ts';

/** What a table's options ask of its tablespace. */
export function storageOf({ options }: TableDefinition): Pick<SpaceFormat, 'compressed' | 'encrypted'> {
  const is = (name: string, value: string): boolean => options[name]?.toUpperCase() === value;
  return { compressed: is('row_format', 'COMPRESSED') || is('compression', 'ZLIB'), encrypted: is('encryption', 'Y') };
}
