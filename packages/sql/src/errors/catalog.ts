/** What can go wrong between the catalog and the engines. */
import { SqlError } from '@handlerton/core';

export function engineNotLoaded(engine: string, database: string, table: string): SqlError {
  const message = `Table '${database}.${table}' is stored by the engine '${engine}', which is not loaded`;
  return new SqlError(1286, 'ER_UNKNOWN_STORAGE_ENGINE', '42000', message);
}
