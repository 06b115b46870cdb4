import { innodb } from '@handlerton/innodb';
import { memory } from '@handlerton/memory';
import { myisam } from '@handlerton/myisam';
import { Server } from '../../packages/sql/src/connection/server.ts';

export const ENGINES = ['InnoDB', 'MyISAM', 'MEMORY'];

const QUIET = { info() {}, warn() {}, error() {} };

/** A server with all the engines. `run` gives the rows of some statements, as arrays. */
export async function start(vfs, variables = {}, options = {}) {
  const server = await Server.start({
    plugins: [innodb(), myisam(), memory()],
    vfs,
    variables,
    log: QUIET,
    ...options,
  });
  const connect = () => {
    const connection = server.connect({ user: 'root', host: 'localhost', database: 'test' });
    return async (sql) => {
      const rows = [];
      await connection.query(sql, { columns() {}, row: (row) => void rows.push([...row]), end() {} }, true);
      return rows;
    };
  };
  return { server, connect, run: connect() };
}

/** The paths of all files and folders within a folder. */
export function pathsIn(vfs, folder = '') {
  return vfs.list(folder).flatMap((name) => {
    const path = folder ? `${folder}/${name}` : name;
    try {
      return [path, ...pathsIn(vfs, path)];
    } catch {
      return [path];
    }
  });
}
