import { LocalDatabase } from '../../src/api/database.ts';
import { Server } from '../../src/connection/server.ts';

/** A database on a given file system, such as a simulated disk. The public API takes only a directory. */
export async function openOnDisk(vfs, plugins, variables = {}) {
  const log = { info() {}, warn() {}, error() {} };
  return new LocalDatabase(await Server.start({ plugins, vfs, variables, log }), {});
}
