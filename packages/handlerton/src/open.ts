import type { Plugin } from '@handlerton/core';
import { keyringFile } from '@handlerton/core/node';
import { innodb } from '@handlerton/innodb';
import { memory } from '@handlerton/memory';
import { myisam } from '@handlerton/myisam';
import { createDatabase, type Database, type DatabaseOptions } from '@handlerton/sql';

/** What `open` takes. `plugins` are added to the three engines, and one with the name of an engine's replaces it. */
export type OpenOptions = Partial<DatabaseOptions>;

/**
 * Opens a database with the InnoDB, MyISAM and MEMORY engines. It is in memory unless it is given a `datadir`.
 *
 * @example
 * const db = await open({ datadir: './data' });
 * await db.exec('create table if not exists notes (id serial, body text)');
 * const { insertId } = await db.query('insert into notes (body) values (?)', ['hello']);
 * await db.close();
 */
export async function open(options: OpenOptions = {}): Promise<Database> {
  if (typeof options !== 'object') throw new TypeError("open takes an object, such as { datadir: './data' }");
  return createDatabase({ ...options, plugins: withBuiltIn(options.plugins) });
}

export function withBuiltIn(plugins: readonly Plugin[] | undefined): Plugin[] {
  const all = [innodb(), myisam(), memory(), keyringFile(), ...(plugins ?? [])];
  return [...new Map(all.map((plugin) => [plugin.name, plugin])).values()];
}
