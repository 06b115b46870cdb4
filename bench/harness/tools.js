import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DEBIAN_PACKAGES = { mariadbd: 'mariadb-server', 'mariadb-install-db': 'mariadb-server', sysbench: 'sysbench' };

export const MARIADB = ['mariadbd', 'mariadb-install-db'];

/** Debian puts servers in /usr/sbin, which is not on an ordinary user's PATH. */
export function pathOf(tool) {
  return [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, tool)).find(existsSync);
}

export function requireTools(tools) {
  const missing = [...new Set(tools)].filter((tool) => !pathOf(tool));
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map((tool) => DEBIAN_PACKAGES[tool]))];
  throw new Error(
    `Not installed: ${missing.join(', ')}. On Debian or Ubuntu: sudo apt-get install ${packages.join(' ')}`,
  );
}
