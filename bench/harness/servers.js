// This project's server and MariaDB, on loopback, each with a temporary datadir and the same settings.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import mysql from 'mysql2/promise';
import { pathOf } from './tools.js';

const BIN = fileURLToPath(new URL('../../packages/handlerton/bin/handlerton.js', import.meta.url));
const START_MILLISECONDS = 60_000;

/** Both have durable commits and no query cache. */
export const VARIABLES = {
  innodb_buffer_pool_size: '512M',
  innodb_flush_log_at_trx_commit: 1,
  character_set_server: 'utf8mb4',
  collation_server: 'utf8mb4_general_ci',
};

const DURABLE_BINLOG = ['--log-bin=binlog', '--sync-binlog=1', '--binlog-format=ROW'];

const COMMANDS = {
  ours: (folder) => [process.execPath, BIN, 'serve', `--datadir=${folder}/data`],
  peer(folder) {
    const base = ['--no-defaults', `--datadir=${folder}/data`, `--user=${userInfo().username}`];
    const setUp = [...base, '--auth-root-authentication-method=normal', '--skip-test-db'];
    execFileSync(pathOf('mariadb-install-db'), setUp, { stdio: 'ignore' });
    return [pathOf('mariadbd'), ...base, '--bind-address=127.0.0.1', `--socket=${folder}/socket`];
  },
};

const folders = [];
process.once('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

export function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'handlerton-bench-')));
  return folders.at(-1);
}

/** Starts each server when it is first asked for. */
export class Servers {
  #started = new Map();
  #flags;

  constructor({ binlog = false } = {}) {
    this.#flags = binlog ? DURABLE_BINLOG : ['--skip-log-bin'];
  }

  /** `side` is `ours` or `peer`. */
  async get(side) {
    if (!this.#started.has(side)) this.#started.set(side, await start(side, this.#flags));
    return this.#started.get(side);
  }

  async both() {
    return [await this.get('ours'), await this.get('peer')];
  }

  async stop() {
    for (const server of this.#started.values()) await server.stop();
  }
}

/** The two sides of a case that does the same on either server. */
export function onBoth([ours, peer], measure) {
  return { ours: () => measure(ours), peer: () => measure(peer) };
}

async function start(side, binlogFlags) {
  const port = await freePort();
  const [command, ...args] = COMMANDS[side](temporaryFolder());
  const flags = Object.entries({ ...VARIABLES, port }).map(([name, value]) => `--${name}=${value}`);
  const child = spawn(command, [...args, ...flags, ...binlogFlags], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  process.prependOnceListener('exit', () => child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (chunk) => {
    log = (log + chunk).slice(-2000);
  });
  for (
    const deadline = Date.now() + START_MILLISECONDS;
    child.exitCode === null && Date.now() < deadline;
    await sleep(50)
  ) {
    const client = await mysql.createConnection({ host: '127.0.0.1', port, user: 'root' }).catch(() => undefined);
    if (!client) continue;
    return {
      port,
      client,
      rows: async (sql) => (await client.query({ sql, rowsAsArray: true }))[0],
      async useEmptyDatabase(name) {
        for (const verb of ['drop database if exists', 'create database', 'use'])
          await client.query(`${verb} ??`, [name]);
      },
      async stop() {
        client.destroy();
        child.kill('SIGKILL');
        await exited;
      },
    };
  }
  throw new Error(`${command} did not start:\n${log}`);
}

async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await new Promise((resolve) => listener.close(resolve));
  return port;
}
