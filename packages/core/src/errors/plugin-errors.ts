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

export function startIsMissing(name: string): SqlError {
  const message = `'${name}' is not a plugin. A plugin gives its engines from start(): { name, start: () => ({ engines: [engine] }) }`;
  return new SqlError(1126, 'ER_CANT_OPEN_LIBRARY', 'HY000', message);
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

export function notAnEngine(reason: string): SqlError {
  return new SqlError(1126, 'ER_CANT_OPEN_LIBRARY', 'HY000', reason);
}

export function engineFailed(engine: string, method: string, table: string | undefined, cause: unknown): SqlError {
  const where = `${method}()${table === undefined ? '' : ` of table '${table}'`}`;
  const message = `The engine '${engine}' failed in ${where}: ${reasonOf(cause)}`;
  return new SqlError(1030, 'ER_GET_ERRNO', 'HY000', message, { cause });
}

/** For a function or a system table. A `SqlError` is the plugin's own word, and stays as it is. */
export function extensionFailed(plugin: string, what: string, cause: unknown): SqlError {
  if (cause instanceof SqlError) return cause;
  const message = `The ${what} of the plugin '${plugin}' failed: ${reasonOf(cause)}`;
  return new SqlError(3200, 'ER_UDF_ERROR', 'HY000', message, { cause });
}

function reasonOf(cause: unknown): string {
  const message = (cause as Error | undefined)?.message;
  return typeof message === 'string' ? message : String(cause);
}
