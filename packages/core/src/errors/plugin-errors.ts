import { SqlError } from './sql-error.ts';

export function notAPlugin(place: number, value: unknown): SqlError {
  const advice =
    typeof value === 'function'
      ? `It is a function: call it, as in ${value.name || 'plugin'}()`
      : 'A plugin is an object with a name';
  return new SqlError(
    1126,
    'ER_CANT_OPEN_LIBRARY',
    'HY000',
    `Item ${place + 1} of the plugins is not a plugin. ${advice}`,
  );
}

export function pluginGivenTwice(name: string): SqlError {
  return new SqlError(1125, 'ER_UDF_EXISTS', 'HY000', `The plugin '${name}' is given twice`);
}

export function serviceMissing(name: string): SqlError {
  return new SqlError(1123, 'ER_CANT_INITIALIZE_UDF', 'HY000', `No plugin provides the service '${name}'`);
}

export function serviceCycle(names: readonly string[]): SqlError {
  return new SqlError(1123, 'ER_CANT_INITIALIZE_UDF', 'HY000', `Services need each other: ${names.join(' → ')}`);
}

/** It keeps the number of a cause that has one, so that a full disk is still error 1021. */
export function pluginFailed(name: string, step: 'start' | 'stop', cause: unknown): SqlError {
  const message = `The plugin '${name}' could not ${step}: ${cause instanceof Error ? cause.message : String(cause)}`;
  if (cause instanceof SqlError) return new SqlError(cause.errno, cause.code, cause.sqlState, message, { cause });
  return new SqlError(1123, 'ER_CANT_INITIALIZE_UDF', 'HY000', message, { cause });
}
